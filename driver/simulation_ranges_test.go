package driver_test

import (
	"math/rand/v2"
	"strings"
)

// The methods that compare values, each on a column of any type and on one of text. Each
// has a collation that the one before has not.
func init() {
	for i, method := range rangeMethods {
		mixed, text, index := method.name+"_any", method.name+"_text", "by_"+method.name
		names := strings.NewReplacer("$any", mixed, "$text", text)
		simulate(simMethod{
			name: method.name,
			columns: []simColumn{
				{mixed, "", simMixed},
				{text, "TEXT COLLATE " + []string{"NOCASE", "BINARY", "RTRIM"}[i%3], simText},
			},
			indexes: map[string]string{index: "USING " + method.name + " (" + mixed + ", " + text + ")" + method.with},
			search: func(r *rand.Rand) (string, []any) {
				query := simPick(r, simRangeSearches[:simRangeAnswers[method.name]]...)
				hint := simPick(r, "", " INDEXED BY "+index)
				return names.Replace(strings.Replace(query, "FROM t", "FROM t"+hint, 1)), []any{simMixed(r), simText(r)}
			},
		})
	}
}

var simRangeSearches = []string{
	"SELECT count(*), sum(id) FROM t WHERE $any = ?1 OR $text IN (?2, 'b')",
	"SELECT id, $any, $text FROM t WHERE $any IS ?1 OR $text = ?2 ORDER BY id",
	"SELECT count(*) FROM t WHERE $any >= ?1 AND $any < 'b' AND $text <= ?2",
	"SELECT id, $any FROM t WHERE $any <> ?1 AND ?2 NOTNULL ORDER BY $text DESC, $any, id LIMIT 5 OFFSET 2",
	"SELECT count(DISTINCT $text), avg($any) FILTER (WHERE $any BETWEEN -9 AND 9), sum($text > ?2) FROM t WHERE $any IS NOT ?1",
	"SELECT count(*), count($any), max($any) FILTER (WHERE $any > 'a') FROM t WHERE $any > ?1 OR $text < ?2 GROUP BY $text ORDER BY $text",
}

// simRangeAnswers has how many of the searches are for each method.
var simRangeAnswers = map[string]int{"hash": 2, "brin": 3, "lsm": 4, "columnstore": 6}

func simMixed(r *rand.Rand) any {
	if r.IntN(4) == 0 {
		return extremes[r.IntN(len(extremes))]
	}
	return simPick[any](r, nil, r.IntN(9), r.IntN(9), float64(r.IntN(9))/2, "a", "B", "1", []byte("a"))
}

func simText(r *rand.Rand) any { return simPick[any](r, nil, "", "a", "A", "a ", "b", "B ", "é", 7) }

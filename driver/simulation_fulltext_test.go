package driver_test

import "math/rand/v2"

// A full-text index. The oracle's file has no index, so it can match but not rank.
func init() {
	simulate(simMethod{
		name:    "fulltext",
		columns: []simColumn{{"prose", "TEXT", func(r *rand.Rand) any { return randomText(r, 12) }}},
		indexes: map[string]string{"by_prose": "USING fulltext (prose) WITH (language = 'english')"},
		search: func(r *rand.Rand) (string, []any) {
			hint := simPick(r, "", "", " INDEXED BY by_prose")
			results := simPick(r, "id", "count(*)")
			return "SELECT " + results + " FROM t" + hint + " WHERE " + simPick(r, "", "", "NOT ") + "text_match(prose, ?, 'english') ORDER BY 1", []any{randomQuery(r)}
		},
	})
}

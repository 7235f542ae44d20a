package driver_test

import "math/rand/v2"

// REGEXP, instr and typos, on values that may have a NUL.
func init() {
	label := func(r *rand.Rand) any {
		return simPick(r, "lamp", "Lamb", "clamp", "palm", "") + simPick(r, " ", "\x00", "é", "s") + simPick(r, "oil", "old", "7")
	}
	simulate(simMethod{
		name:    "text",
		columns: []simColumn{{"label", "TEXT", label}},
		indexes: map[string]string{"by_label": "USING biscuit (label)"},
		search: func(r *rand.Rand) (string, []any) {
			if r.IntN(3) == 0 {
				return "SELECT id FROM t ORDER BY " + simPick(r, "similarity(label, ?) DESC", "levenshtein(label, ?)") + ", id LIMIT 5", []any{label(r)}
			}
			hint := simPick(r, "", " INDEXED BY by_label")
			term := simPick(r, "label REGEXP '(?i)^.?' || ?", "instr(label, ?) > 0", "similarity(label, ?) >= 0.4", "damerau_levenshtein(label, ?) <= 2")
			return "SELECT count(*), sum(id) FROM t" + hint + " WHERE " + term, []any{label(r)}
		},
	})
}

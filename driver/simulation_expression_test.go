package driver_test

import "math/rand/v2"

// An index on an expression, searched with an operator that only this driver has.
func init() {
	title := func(r *rand.Rand) any {
		return simPick(r, "Éa", "éb", "Ab", "ß", "") + simPick(r, "x", "É", "Y", " ") + simPick(r, "a", "B", "c")
	}
	simulate(simMethod{
		name:    "expression",
		columns: []simColumn{{"title", "TEXT", title}},
		indexes: map[string]string{"by_title": "USING biscuit (trim(title))"},
		search: func(r *rand.Rand) (string, []any) {
			hint := simPick(r, "", "", "", " INDEXED BY by_title")
			return "SELECT count(*), sum(id) FROM t" + hint + " WHERE trim(title) ILIKE ?", []any{title(r)}
		},
	})
}

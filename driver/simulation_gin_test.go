package driver_test

import (
	"math/rand/v2"

	"github.com/biscuitsql/biscuitsql/internal/testkit/random"
)

// JSON, of which a few documents repeat a key and so need a recheck while they live.
func init() {
	tag := func(r *rand.Rand) string { return simPick(r, "go", "sql", "c", "rust") }
	document := func(r *rand.Rand) any {
		if r.IntN(60) == 0 {
			return `{"tags": ["go"], "tags": ["c"]}`
		}
		return simPick[any](r, nil, random.Standard.JSON(r, 2), `{"state": "`+tag(r)+`", "tags": ["`+tag(r)+`", "`+tag(r)+`"]}`, `{"tags": ["`+tag(r)+`"]}`)
	}
	simulate(simMethod{
		name:    "gin",
		columns: []simColumn{{"meta", "TEXT", document}},
		indexes: map[string]string{"by_meta": "USING gin (meta)"},
		search: func(r *rand.Rand) (string, []any) {
			from := " FROM t" + simPick(r, "", " INDEXED BY by_meta")
			return simPick(r,
				"SELECT count(*)"+from+" WHERE EXISTS (SELECT 1 FROM json_each(meta, '$.tags') WHERE value = ?)",
				"SELECT count(*), sum(id)"+from+" WHERE meta ->> 'state' IS NOT ?",
				"SELECT id"+from+" WHERE meta @> json_object('tags', json_array(?, 'go')) ORDER BY id",
				"SELECT value, count(*)"+from+", json_each(meta, '$.tags') WHERE meta ->> '$.tags[0]' = ? GROUP BY 1 ORDER BY 1",
			), []any{tag(r)}
		},
	})
}

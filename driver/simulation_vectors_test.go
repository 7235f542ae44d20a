package driver_test

import (
	"fmt"
	"math/rand/v2"
)

// A vector index. A bound on the distance is exact at any size, and with so many
// probes an ordering is too.
func init() {
	point := func(r *rand.Rand) string { return fmt.Sprintf("[%d,%d.5,%d]", r.IntN(9), r.IntN(9), r.IntN(3)) }
	simulate(simMethod{
		name:    "vectors",
		columns: []simColumn{{"embedding", "BLOB", func(r *rand.Rand) any { return point(r) }}},
		indexes: map[string]string{"by_embedding": "USING ivf (embedding) WITH (probes = 1000)"},
		search: func(r *rand.Rand) (string, []any) {
			hint := simPick(r, "", "", " INDEXED BY by_embedding")
			return "SELECT id FROM t" + hint + simPick(r, " ORDER BY embedding <-> ?, id LIMIT 5", " WHERE embedding <-> ? < 1.5 ORDER BY id"), []any{point(r)}
		},
	})
}

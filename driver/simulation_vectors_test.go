package driver_test

import (
	"fmt"
	"math/rand/v2"
)

// Vector indexes. A bound on the distance is exact at any size, and with so many
// probes an ordering is too.
func init() {
	point := func(r *rand.Rand) string { return fmt.Sprintf("[%d,%d.5,%d]", r.IntN(9), r.IntN(9), r.IntN(3)) }
	simulate(simMethod{
		name:    "vectors",
		columns: []simColumn{{"embedding", "BLOB", func(r *rand.Rand) any { return point(r) }}},
		indexes: map[string]string{
			"by_embedding": "USING ivf (embedding) WITH (probes = 1000)",
			"by_angle":     "USING hnsw (embedding vector_cosine_ops)",
		},
		search: func(r *rand.Rand) (string, []any) {
			if r.IntN(3) == 0 {
				return "SELECT id FROM t" + simPick(r, "", " INDEXED BY by_angle") + " WHERE embedding <=> ? < 0.01 ORDER BY id", []any{point(r)}
			}
			hint := simPick(r, "", "", " INDEXED BY by_embedding")
			return "SELECT id FROM t" + hint + simPick(r, " ORDER BY embedding <-> ?, id LIMIT 5", " WHERE embedding <-> ? < 1.5 ORDER BY id"), []any{point(r)}
		},
	})
}

package corpus

import (
	"hash/fnv"
	"math/rand/v2"
	"strings"
)

// Seeded returns a generator that depends on its purpose alone, so that a
// partial run sees the data and patterns of a full one.
func Seeded(purpose string) *rand.Rand {
	h := fnv.New64a()
	h.Write([]byte(purpose))
	return rand.New(rand.NewPCG(h.Sum64(), 0))
}

// Choose draws one item.
func Choose[T any](rng *rand.Rand, items []T) T { return items[rng.IntN(len(items))] }

// ChooseMany draws n items, with replacement.
func ChooseMany(rng *rand.Rand, pool []string, n int) []string {
	values := make([]string, n)
	for i := range values {
		values[i] = Choose(rng, pool)
	}
	return values
}

// sample draws n items, and repeats one only when the pool has run out. It
// copies them, so that the files they were cut from can be freed.
func sample(rng *rand.Rand, pool []string, n int) []string {
	order := rng.Perm(len(pool))
	values := make([]string, n)
	for i := range values {
		values[i] = strings.Clone(pool[order[i%len(order)]])
	}
	return values
}

// Thin keeps n items at even steps, for a run that is smaller than the data.
func Thin[T any](items []T, n int) []T {
	kept := make([]T, min(n, len(items)))
	for i := range kept {
		kept[i] = items[int64(i)*int64(len(items))/int64(len(kept))]
	}
	return kept
}

package main

import (
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"strconv"
	"strings"
)

// A corpus is a kind of text to search.
type corpus struct {
	name string
	draw func(rng *rand.Rand, n int) ([]string, error)
}

var (
	usersCorpus     = corpus{"users", drawUsers}
	countriesCorpus = corpus{"countries", drawCountries}
	wordsCorpus     = corpus{"words", drawWords}
	linesCorpus     = corpus{"lines", drawLines}
	idsCorpus       = corpus{"ids", drawIDs}

	corpora = []corpus{usersCorpus, countriesCorpus, wordsCorpus, linesCorpus, idsCorpus}
)

func (c corpus) String() string { return c.name }

// values returns the same n values on every call.
func (c corpus) values(n int) ([]string, error) {
	values, err := c.draw(seeded(c.name), n)
	if err != nil {
		return nil, fmt.Errorf("corpus %s: %w", c, err)
	}
	return values, nil
}

// seeded returns a generator that depends on its purpose alone, so that a
// partial run sees the data and patterns of a full one.
func seeded(purpose string) *rand.Rand {
	h := fnv.New64a()
	h.Write([]byte(purpose))
	return rand.New(rand.NewPCG(h.Sum64(), 0))
}

func choose[T any](rng *rand.Rand, items []T) T { return items[rng.IntN(len(items))] }

// chooseMany draws n items, with replacement.
func chooseMany(rng *rand.Rand, pool []string, n int) []string {
	values := make([]string, n)
	for i := range values {
		values[i] = choose(rng, pool)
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

func drawUsers(rng *rand.Rand, n int) ([]string, error) {
	const rowsPerName = 8
	seen := map[string]bool{}
	var pool []string
	for len(pool) <= n/rowsPerName {
		if name := userName(rng); !seen[name] {
			seen[name] = true
			pool = append(pool, name)
		}
	}
	return chooseMany(rng, pool, n), nil
}

var (
	onsets = strings.Fields("b br c ch d f g h j k l m n p r s sh st t th v w z")
	vowels = strings.Fields("a a e e i i o o u y ai ee")
	codas  = []string{"", "", "", "", "n", "r", "l", "s"}
)

// userName makes a name that can be pronounced, such as Chalomer or bresti42.
func userName(rng *rand.Rand) string {
	var name string
	for range 2 + rng.IntN(2) {
		name += choose(rng, onsets) + choose(rng, vowels) + choose(rng, codas)
	}
	if rng.IntN(4) == 0 {
		name = strings.ToUpper(name[:1]) + name[1:]
	}
	if rng.IntN(2) == 0 {
		name += strconv.Itoa(rng.IntN(1000))
	}
	return name
}

func drawIDs(rng *rand.Rand, n int) ([]string, error) {
	values := make([]string, n)
	for i := range values {
		values[i] = fmt.Sprintf("Name_%016x%016x", rng.Uint64(), rng.Uint64())
	}
	return values, nil
}

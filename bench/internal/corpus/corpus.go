// Package corpus gives the text that the workloads search, and cuts patterns from
// it. Text is generated, or read from the Go distribution and from Debian packages.
package corpus

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
)

// A Corpus is a kind of text to search.
type Corpus struct {
	Name string
	draw func(rng *rand.Rand, n int) ([]string, error)
}

// The five corpora of short values.
var (
	Users     = Corpus{"users", drawUsers}
	Countries = Corpus{"countries", drawCountries}
	Words     = Corpus{"words", drawWords}
	Lines     = Corpus{"lines", drawLines}
	IDs       = Corpus{"ids", drawIDs}

	All = []Corpus{Users, Countries, Words, Lines, IDs}
)

func (c Corpus) String() string { return c.Name }

// Values returns the same n values on every call.
func (c Corpus) Values(n int) ([]string, error) {
	values, err := c.draw(Seeded(c.Name), n)
	if err != nil {
		return nil, fmt.Errorf("corpus %s: %w", c, err)
	}
	return values, nil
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
	return ChooseMany(rng, pool, n), nil
}

var (
	onsets = strings.Fields("b br c ch d f g h j k l m n p r s sh st t th v w z")
	vowels = strings.Fields("a a e e i i o o u y ai ee")
	codas  = []string{"", "", "", "", "n", "r", "l", "s"}
)

// Word makes a word that can be pronounced.
func Word(rng *rand.Rand, syllables int) string {
	var word string
	for range syllables {
		word += Choose(rng, onsets) + Choose(rng, vowels) + Choose(rng, codas)
	}
	return word
}

// userName makes a name such as Chalomer or bresti42.
func userName(rng *rand.Rand) string {
	name := Word(rng, 2+rng.IntN(2))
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

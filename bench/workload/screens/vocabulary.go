package screens

import (
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
)

// A frequency is how many rows have a word.
type frequency int

const (
	rare     frequency = iota // a few dozen rows of a table
	middling                  // one body in 150
	common                    // from two bodies in three down to one in twelve
)

func (f frequency) String() string { return [...]string{"rare", "middling", "common"}[f] }

const (
	bodyWords     = 8
	middlingWords = 48
	// The chances that a word of the text is common, and that it is middling.
	commonShare   = 0.4
	middlingShare = middlingWords / (150.0 * bodyWords)
)

// commonWords follow Zipf's law: the nth is an nth as frequent as the first.
var commonWords = strings.Fields("please meeting report today thanks project update review order invoice issue team")

// A vocabulary lists the common words, then the middling, then the rare. Every
// column draws on it, so one word can be searched for in any of them.
type vocabulary struct {
	words []string
	zipf  []int // the indexes of the common words, each as often as it occurs
}

func newVocabulary(rareWords int) vocabulary {
	const zipfSteps = 1000
	v := vocabulary{words: slices.Clone(commonWords)}
	for i := range commonWords {
		v.zipf = append(v.zipf, slices.Repeat([]int{i}, zipfSteps/(i+1))...)
	}
	rng := corpus.Seeded("vocabulary")
	for range middlingWords + rareWords {
		v.words = append(v.words, corpus.Word(rng, 3))
	}
	return v
}

// search returns the index of the nth word to search for.
func (v vocabulary) search(rng *rand.Rand, f frequency, n int) int {
	const stride = 5 // so that a few draws span the range of the common words
	switch f {
	case common:
		return n * stride % len(commonWords)
	case middling:
		return len(commonWords) + rng.IntN(middlingWords)
	default:
		first := len(commonWords) + middlingWords
		return first + rng.IntN(len(v.words)-first)
	}
}

func (v vocabulary) word(rng *rand.Rand) string {
	chance := rng.Float64()
	switch {
	case chance < commonShare:
		return v.words[corpus.Choose(rng, v.zipf)]
	case chance < commonShare+middlingShare:
		return v.words[v.search(rng, middling, 0)]
	default:
		return v.words[v.search(rng, rare, 0)]
	}
}

// column returns the values of one column, each of so many words and with a
// capital first.
func (v vocabulary) column(name string, rows, words int) []string {
	rng := corpus.Seeded(name)
	values, parts := make([]string, rows), make([]string, words)
	for i := range values {
		for j := range parts {
			parts[j] = v.word(rng)
		}
		parts[0] = strings.ToUpper(parts[0][:1]) + parts[0][1:]
		values[i] = strings.Join(parts, " ")
	}
	return values
}

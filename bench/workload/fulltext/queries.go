package fulltext

import (
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/race"
)

// plainWord is one that every engine cuts out alike.
var plainWord = regexp.MustCompile(`^[a-z]{3,20}$`)

// drawer draws queries that mean the same to every engine.
type drawer struct {
	*rand.Rand
	texts []string
	// ranked has the plain words, from the one in most texts to the one in fewest.
	ranked []string
}

func drawQueries(texts []string, runs int) []*race.Heat {
	counts := map[string]int{}
	for _, text := range texts {
		for _, word := range slices.Compact(slices.Sorted(strings.FieldsSeq(text))) {
			if plainWord.MatchString(word) {
				counts[word]++
			}
		}
	}
	d := drawer{corpus.Seeded("queries"), texts, slices.Sorted(maps.Keys(counts))}
	slices.SortStableFunc(d.ranked, func(a, b string) int { return counts[b] - counts[a] })
	n := len(d.ranked)
	return []*race.Heat{
		race.NewHeat("a common word", runs, d.wordAmong(0, 100)),
		race.NewHeat("a middling word", runs, d.wordAmong(n/100, n/20)),
		race.NewHeat("a rare word", runs, d.wordAmong(n/5, n/2)),
		race.NewHeat("two words", runs, func() []any { return []any{d.neighbours(3)} }),
		race.NewHeat("a phrase", runs, func() []any { return []any{`"` + d.neighbours(1) + `"`} }),
	}
}

// wordAmong draws from some ranks, and repeats a word only when they have run out.
func (d drawer) wordAmong(from, to int) func() []any {
	order, next := d.Perm(to-from), 0
	return func() []any {
		next++
		return []any{d.ranked[from+order[next%len(order)]]}
	}
}

// neighbours returns two words of one text, so far apart.
func (d drawer) neighbours(apart int) string {
	for {
		words := strings.Fields(corpus.Choose(d.Rand, d.texts))
		if len(words) <= apart {
			continue
		}
		at := d.IntN(len(words) - apart)
		if plainWord.MatchString(words[at]) && plainWord.MatchString(words[at+apart]) {
			return words[at] + " " + words[at+apart]
		}
	}
}

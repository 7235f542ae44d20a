package biscuit

import (
	"sort"

	"github.com/biscuitsql/biscuitsql/internal/fuzzy"
)

const (
	// Only this many of a target's trigrams are looked up.
	maxTrigrams = 255
	// In a block with more kinds of separator, a word is taken to start anywhere.
	maxSeparators = 64
)

// trigramScale is a similarity. A value's level is the number of the target's
// trigrams that it is known to lack.
type trigramScale struct {
	phrase *fuzzy.Phrase
	byWord bool
}

func (t *trigramScale) distance(text []byte, limit float64) float64 {
	if t.byWord {
		return -t.phrase.WordSimilarity(text, -limit)
	}
	return -t.phrase.Similarity(text, -limit)
}

// level takes a value to have no trigrams of its own, which the lists cannot tell.
func (t *trigramScale) level(distance float64) int {
	all := len(t.phrase.Trigrams())
	tooMany := sort.Search(all+1, func(lacking int) bool { return -t.phrase.Ratio(all-lacking, 0) > distance })
	return min(tooMany-1, t.top())
}

func (t *trigramScale) top() int { return min(len(t.phrase.Trigrams()), maxTrigrams) }

func (t *trigramScale) survey(s *sieve) levels {
	needs, separators := make([]need, t.top()), s.block.separators()
	for i := range needs {
		needs[i] = trigramNeed(t.phrase.Trigrams()[i], separators)
	}
	return &trigramLevels{newTally(s, needs)}
}

type trigramLevels struct{ tally }

func (l *trigramLevels) upTo(dst *bitset, lacking int) {
	l.sieve.load(dst, &presentValues)
	l.keepMissing(dst, lacking)
}

func trigramNeed(t fuzzy.Trigram, separators []rune) need {
	a, b, c := t.Chars()
	a, b, c = filedAs(a), filedAs(b), filedAs(c)
	switch {
	case b == fuzzy.Blank:
		return atWordEdge(fromStartKey, c, separators)
	case a == fuzzy.Blank && c == fuzzy.Blank:
		return allOf(atWordEdge(fromStartKey, b, separators), atWordEdge(fromEndKey, b, separators))
	case a == fuzzy.Blank:
		return pairAtWordEdge(fromStartKey, b, c, separators)
	case c == fuzzy.Blank:
		return pairAtWordEdge(fromEndKey, b, a, separators)
	}
	return allOf(hasTriple(a, b, c), hasPair(a, b), hasPair(b, c))
}

// atWordEdge needs a word that starts or ends with c.
func atWordEdge(edge keyKind, c rune, separators []rune) need {
	return anyOf(hasAt(edge, 0, c), besideSeparator(edge, c, separators))
}

// pairAtWordEdge needs a word that has outer at an edge, and inner next to that.
func pairAtWordEdge(edge keyKind, outer, inner rune, separators []rune) need {
	return allOf(atWordEdge(edge, outer, separators), pairFrom(edge, outer, inner))
}

func besideSeparator(edge keyKind, c rune, separators []rune) need {
	if len(separators) > maxSeparators {
		return hasChar(c)
	}
	pairs := make([]need, len(separators))
	for i, separator := range separators {
		pairs[i] = pairFrom(edge, separator, c)
	}
	return anyOf(pairs...)
}

// pairFrom needs a pair, as it is read inwards from an edge.
func pairFrom(edge keyKind, outer, inner rune) need {
	if edge == fromEndKey {
		return hasPair(inner, outer)
	}
	return hasPair(outer, inner)
}

// separators returns the block's characters that are part of no word, but at most
// one more than maxSeparators. It finds them when it is first asked.
func (b *block) separators() []rune {
	if known := b.knownSeparators.Load(); known != nil {
		return *known
	}
	var found []rune
	for i := 0; i < len(b.table) && len(found) <= maxSeparators; i++ {
		if k := b.table[i].key(); k.kind() == charKey && fuzzy.InWord(k.char()) == fuzzy.Blank {
			found = append(found, k.char())
		}
	}
	b.knownSeparators.Store(&found)
	return found
}

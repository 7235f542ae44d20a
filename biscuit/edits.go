package biscuit

import (
	"math"

	"github.com/biscuitsql/biscuitsql/internal/bitwise"
	"github.com/biscuitsql/biscuitsql/internal/fuzzy"
)

const (
	// Only this many of a target's characters are looked up.
	maxEditChars = 24
	// Lengths are looked up for at most this many edits.
	maxLengthGap = 8
)

// editScale is an edit distance. A value's level is the fewest edits that could
// account for its length, and for the characters and pairs that it lacks.
type editScale struct {
	spelling     *fuzzy.Spelling
	swaps        bool
	chars, pairs []need
}

func (e *editScale) distance(text []byte, limit float64) float64 {
	edits := int(max(-1, min(limit, math.MaxInt32)))
	if e.swaps {
		return float64(e.spelling.DamerauLevenshtein(text, edits))
	}
	return float64(e.spelling.Levenshtein(text, edits))
}

func (e *editScale) level(distance float64) int {
	if distance < 0 {
		return -1
	}
	return int(min(distance, float64(e.top())))
}

func (e *editScale) top() int { return max(min(len(e.spelling.Chars), maxEditChars), maxLengthGap+1) }

// newEditScale counts each end of the target as one more pair.
func newEditScale(text []byte, swaps bool) *editScale {
	e := &editScale{spelling: fuzzy.NewSpelling(text), swaps: swaps}
	chars := e.spelling.Chars
	for i, c := range chars[:min(len(chars), maxEditChars)] {
		e.chars = append(e.chars, hasChar(filedAs(c)))
		if i == 0 {
			e.pairs = append(e.pairs, hasAt(fromStartKey, 0, filedAs(c)), hasAt(fromEndKey, 0, filedAs(chars[len(chars)-1])))
		} else {
			e.pairs = append(e.pairs, hasPair(filedAs(chars[i-1]), filedAs(c)))
		}
	}
	return e
}

func (e *editScale) survey(s *sieve) levels {
	return &editLevels{editScale: e, sieve: s, chars: newTally(s, e.chars), pairs: newTally(s, e.pairs)}
}

type editLevels struct {
	*editScale
	sieve        *sieve
	chars, pairs tally
}

func (l *editLevels) upTo(dst *bitset, edits int) {
	s, length := l.sieve, len(l.spelling.Chars)
	if edits > maxLengthGap {
		s.load(dst, &presentValues)
		l.keepReachable(dst, edits, 0)
		return
	}
	clear(s.words(dst))
	for n := max(0, length-edits); n <= length; n++ {
		s.unite(dst, ofLength(n))
	}
	l.keepReachable(dst, edits, 0)

	longer := borrowBitset()
	defer bitsets.Put(longer)
	for inserted := 1; inserted <= edits; inserted++ {
		s.load(longer, ofLength(length+inserted))
		l.keepReachable(longer, edits-inserted, inserted)
		bitwise.Or(s.words(dst), s.span.words(longer[:]))
	}
}

func ofLength(n int) *need {
	length := inList(numberKey(lengthKey, min(n, maxLength)))
	return &length
}

// keepReachable keeps the values that some edits of any kind, and some insertions
// besides, could make of the target. An edit takes away at most one character and
// two pairs, or three if it is a swap. An insertion takes away only one pair.
func (l *editLevels) keepReachable(dst *bitset, edits, insertions int) {
	pairsPerEdit := 2
	if l.swaps {
		pairsPerEdit = 3
	}
	l.chars.keepMissing(dst, edits)
	l.pairs.keepMissing(dst, pairsPerEdit*edits+insertions)
}

func (l *editLevels) release() {
	l.chars.release()
	l.pairs.release()
}

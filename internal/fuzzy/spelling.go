// Package fuzzy measures how alike two texts are: by the edits that turn one
// into the other, as PostgreSQL's fuzzystrmatch does, or by the trigrams that
// they share, as its pg_trgm does.
//
// One text is prepared, and then compared with many. Each comparison takes the
// score that is still of interest, so that it can give up early. What is
// prepared never changes, and goroutines may share it.
package fuzzy

import (
	"math/bits"
	"slices"
	"unicode/utf8"
)

// Spelling is a text prepared for edit distances.
type Spelling struct {
	// Chars are its characters. Each byte of invalid UTF-8 is one, past utf8.MaxRune.
	Chars  []rune
	strips []strip
}

// NewSpelling prepares a text.
func NewSpelling(text []byte) *Spelling {
	s := &Spelling{Chars: make([]rune, 0, len(text))}
	for len(text) > 0 {
		c, size := decode(text)
		s.Chars, text = append(s.Chars, c), text[size:]
	}
	s.strips = make([]strip, (len(s.Chars)+stripHeight-1)/stripHeight)
	for i := range s.strips {
		rest := s.Chars[i*stripHeight:]
		s.strips[i].fill(rest[:min(len(rest), stripHeight)])
	}
	return s
}

// decode keeps invalid bytes apart, so that only equal texts are no edits apart.
func decode(text []byte) (c rune, size int) {
	c, size = utf8.DecodeRune(text)
	if c == utf8.RuneError && size == 1 {
		c = utf8.MaxRune + rune(text[0])
	}
	return c, size
}

// Levenshtein returns the least number of characters to insert, delete or
// replace. If that is above limit, it may return any number above limit.
func (s *Spelling) Levenshtein(text []byte, limit int) int {
	if gap := s.lengthGap(text, limit); gap > limit {
		return gap
	}
	return s.align(text, withoutSwaps)
}

// DamerauLevenshtein is Levenshtein in which a swap of two neighbours is one edit too.
func (s *Spelling) DamerauLevenshtein(text []byte, limit int) int {
	if gap := s.lengthGap(text, limit); gap > limit {
		return gap
	}
	// Aligning allows no edit between two swapped characters. Where it misses
	// one, it takes at most three edits for two.
	most := s.align(text, withSwaps)
	if least := most - most/3; least == most || least > limit {
		return least
	}
	return s.damerau(text)
}

// lengthGap is a lower bound of the distance, which reads text only if it is long.
func (s *Spelling) lengthGap(text []byte, limit int) int {
	gap := len(s.Chars) - len(text)
	if -gap > limit {
		return utf8.RuneCount(text) - len(s.Chars)
	}
	return gap
}

// align computes the table of distances between all prefixes, a strip at a time,
// and adds up the differences down its last column.
func (s *Spelling) align(text []byte, swaps uint64) int {
	var edge []carry
	switch {
	case len(s.strips) == 0:
		return utf8.RuneCount(text)
	case len(s.strips) > 1:
		edge = slices.Repeat([]carry{topEdge}, len(text))
	}
	distance, length := 0, 0
	for i := range s.strips {
		var up, down uint64
		up, down, length = s.strips[i].cross(text, swaps, edge)
		distance += bits.OnesCount64(up) - bits.OnesCount64(down)
	}
	return length + distance
}

// damerau fills the table cell by cell, and keeps three rows of it. When all
// edits cost the same, a swap pays only if its characters are neighbours in at
// least one of the texts (Zhao and Sahni, 2019), which leaves two cases.
func (s *Spelling) damerau(text []byte) int {
	const never = 1 << 30
	var small [4 * 32]int
	size, cells := len(s.Chars)+1, small[:]
	if 4*size > len(cells) {
		cells = make([]int, 4*size)
	}
	older, above, row := cells[:size], cells[size:2*size], cells[2*size:3*size]
	// swapDown[j]+i is the cost in row i of a swap that deletes the text between
	// its characters. swapAcross+j is that in column j of one that inserts there.
	swapDown := cells[3*size : 4*size]
	for j := range row {
		row[j], swapDown[j] = j, never
	}
	previous := rune(-1)
	for i := 1; len(text) > 0; i++ {
		c, width := decode(text)
		older, above, row = above, row, older
		row[0] = i
		swapAcross := never
		for j := 1; j < size; j++ {
			if s.Chars[j-1] == c {
				row[j], swapAcross = above[j-1], older[j-1]-j
				if j > 1 {
					swapDown[j] = above[j-2] - i
				}
				continue
			}
			row[j] = 1 + min(above[j-1], above[j], row[j-1])
			if j > 1 && s.Chars[j-2] == c {
				row[j] = min(row[j], swapDown[j]+i)
			}
			if s.Chars[j-1] == previous {
				row[j] = min(row[j], swapAcross+j)
			}
		}
		previous, text = c, text[width:]
	}
	return row[size-1]
}

// Package query reads what people type into a search box, and finds it in one text.
package query

import (
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/internal/fulltext/words"
)

// Query matches a text if one of its Groups does. It has each word and phrase once,
// and refers to them by their places in these lists.
type Query struct {
	Language *words.Language
	Words    []Word
	Phrases  []Phrase
	Groups   []Group
}

// Word matches a word of a text that has one of the Terms, or a term that starts with
// a Prefix that is not empty.
type Word struct {
	Terms  []string
	Prefix string
}

// Phrase is one or more words at fixed distances.
type Phrase []Place

// Place is a word of a phrase, and how far it comes after the first.
type Place struct {
	Word   int
	Offset uint32
}

// Group matches a text that has all of the Wanted phrases and none of the Unwanted.
type Group struct{ Wanted, Unwanted []int }

func (w Word) matches(term string) bool {
	return slices.Contains(w.Terms, term) || w.Prefix != "" && strings.HasPrefix(term, w.Prefix)
}

// Matches takes how often a text has each phrase of the query.
func (g Group) Matches(counts []uint32) bool {
	occurs := func(phrase int) bool { return counts[phrase] > 0 }
	lacks := func(phrase int) bool { return counts[phrase] == 0 }
	return !slices.ContainsFunc(g.Wanted, lacks) && !slices.ContainsFunc(g.Unwanted, occurs)
}

// Matches takes how often a text has each phrase.
func (q *Query) Matches(counts []uint32) bool {
	return slices.ContainsFunc(q.Groups, func(g Group) bool { return g.Matches(counts) })
}

// Wants returns how many times the groups list a phrase as wanted.
func (q *Query) Wants(phrase int) (times int) {
	for _, g := range q.Groups {
		for _, wanted := range g.Wanted {
			if wanted == phrase {
				times++
			}
		}
	}
	return times
}

// Followed keeps those of a phrase's starts that have one of the positions so far after
// them. Both lists ascend.
func Followed(starts, positions []uint32, offset uint32) []uint32 {
	kept, at := starts[:0], 0
	for _, start := range starts {
		for at < len(positions) && positions[at] < start+offset {
			at++
		}
		if at < len(positions) && positions[at] == start+offset {
			kept = append(kept, start)
		}
	}
	return kept
}

package inverted

import (
	"context"
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/fulltext/query"
)

// This file computes the lists that the index does not store: those of a word with
// several terms, and of a phrase. They are encoded as the others are, so that what reads
// a list need not know its kind. Each is right for the span that it was asked for.

// remembered returns a list that has been made for all rows, or else makes one.
func (s *Search) remembered(kept **list, in Span, compute func() (list, error)) (list, error) {
	if *kept != nil {
		return **kept, nil
	}
	l, err := compute()
	if err == nil && in == s.All() {
		*kept = &l
	}
	return l, err
}

func (s *Search) wordList(ctx context.Context, word int, in Span) (list, error) {
	switch set := s.terms[word]; set.len() {
	case 0:
		return list{}, nil
	case 1:
		return s.index.list(set.at(0)), nil
	default:
		return s.remembered(&s.words[word], in, func() (list, error) { return s.index.union(ctx, set, in) })
	}
}

// phraseList has no positions, unless the phrase is one word.
func (s *Search) phraseList(ctx context.Context, phrase int, in Span) (list, error) {
	places := s.query.Phrases[phrase]
	return s.remembered(&s.phrases[phrase], in, func() (list, error) {
		if len(places) == 1 {
			return s.wordList(ctx, places[0].Word, in)
		}
		parts := make([]phrasePart, len(places))
		for i, place := range places {
			l, err := s.wordList(ctx, place.Word, in)
			if err != nil || l.len() == 0 {
				return list{}, err
			}
			parts[i] = phrasePart{l.cursor(), place.Offset}
		}
		return s.index.join(ctx, parts, in)
	})
}

func (x *Index) union(ctx context.Context, set termSet, in Span) (list, error) {
	var occurrences []occurrence
	for i := range set.len() {
		if err := look(ctx, i); err != nil {
			return list{}, err
		}
		c := x.list(set.at(i)).cursor()
		for c.seek(in.From); c.row < in.To; c.next() {
			occurrences = c.appendOccurrences(occurrences, c.row)
		}
	}
	e := x.newEncoder()
	e.addList(slices.Compact(sorted(occurrences, in))) // One word of the text may have two of the terms.
	return e.finish(), nil
}

// sorted deals many occurrences out to their rows first, which takes linear time.
func sorted(occurrences []occurrence, in Span) []occurrence {
	const rowsPerComparison = 32
	rows := int(in.To - in.From)
	if len(occurrences)*rowsPerComparison < rows {
		slices.Sort(occurrences)
		return occurrences
	}
	next := make([]uint32, rows+1)
	for _, o := range occurrences {
		next[uint32(o>>32)-in.From+1]++
	}
	for row := range rows {
		next[row+1] += next[row]
	}
	dealt := make([]occurrence, len(occurrences))
	for _, o := range occurrences {
		at := &next[uint32(o>>32)-in.From]
		dealt[*at] = o
		*at++
	}
	start := uint32(0)
	for _, end := range next[:rows] {
		if end > start+1 {
			slices.Sort(dealt[start:end])
		}
		start = end
	}
	return dealt
}

// phrasePart is a word of a phrase.
type phrasePart struct {
	cursor
	offset uint32
}

// join returns the rows in which the parts stand at their offsets, and how often.
func (x *Index) join(ctx context.Context, parts []phrasePart, in Span) (list, error) {
	slices.SortFunc(parts, func(a, b phrasePart) int { return a.list.len() - b.list.len() })
	e := x.newEncoder()
	var starts, positions []uint32
	for step, row := 0, in.From; ; step++ {
		if err := look(ctx, step); err != nil {
			return list{}, err
		}
		row = align(parts, row)
		if row >= in.To {
			return e.finish(), nil
		}
		starts = parts[0].starts(starts)
		for i := 1; i < len(parts) && len(starts) > 0; i++ {
			positions = parts[i].positions(positions)
			starts = query.Followed(starts, positions, parts[i].offset)
		}
		if len(starts) > 0 {
			e.addRow(row, uint32(len(starts)))
		}
		row++
	}
}

// align moves all parts to the first row, from one on, that they have in common.
func align(parts []phrasePart, row uint32) uint32 {
	row = parts[0].seek(row)
	for i := 1; i < len(parts) && row != noRow; i++ {
		if next := parts[i].seek(row); next > row {
			row, i = parts[0].seek(next), 0
		}
	}
	return row
}

// starts returns where the phrase would start, for each of this word's positions in the row.
func (p *phrasePart) starts(into []uint32) []uint32 {
	positions := p.positions(into)
	starts := positions[:0]
	for _, position := range positions {
		if position >= p.offset {
			starts = append(starts, position-p.offset)
		}
	}
	return starts
}

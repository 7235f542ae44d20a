package inverted

import (
	"bytes"
	"context"
	"iter"
	"slices"
)

// source is an index that is being merged.
type source struct {
	*Index
	renumbered []uint32 // each row's number in the result, or noRow
	term       int      // the next
}

// Merge returns an index of rows of one or more others, each given as the place of its
// index and its number there. The result is what a Builder would make of their texts.
func Merge(ctx context.Context, indexes []*Index, rows iter.Seq2[int, uint32]) (*Index, error) {
	sources := make([]source, len(indexes))
	for i, x := range indexes {
		sources[i] = source{Index: x, renumbered: slices.Repeat([]uint32{noRow}, x.Len())}
	}
	var lengths []uint32
	var digests []uint64
	for i, row := range rows {
		sources[i].renumbered[row] = uint32(len(lengths))
		lengths, digests = append(lengths, indexes[i].lengths[row]), append(digests, indexes[i].digests[row])
	}
	w := newWriter(indexes[0].version, slices.Clone(lengths), slices.Clone(digests))
	var occurrences []occurrence
	for step := 0; ; step++ {
		if err := look(ctx, step); err != nil {
			return nil, err
		}
		term, ok := leastTerm(sources)
		if !ok {
			return w.finish(), nil
		}
		occurrences = occurrences[:0]
		for i := range sources {
			occurrences = sources[i].take(term, occurrences)
		}
		if len(occurrences) > 0 {
			slices.Sort(occurrences) // Rows of several sources may interleave.
			w.add(term, slices.Compact(occurrences))
		}
	}
}

func leastTerm(sources []source) (least []byte, ok bool) {
	for _, s := range sources {
		if s.term < s.terms.Len() && (!ok || bytes.Compare(s.terms.At(s.term), least) < 0) {
			least, ok = s.terms.At(s.term), true
		}
	}
	return least, ok
}

// take appends the occurrences of a term that are kept, if it is the source's next.
func (s *source) take(term []byte, occurrences []occurrence) []occurrence {
	if s.term == s.terms.Len() || !bytes.Equal(s.terms.At(s.term), term) {
		return occurrences
	}
	for c := s.list(s.term).cursor(); c.row != noRow; c.next() {
		if row := s.renumbered[c.row]; row != noRow {
			occurrences = c.appendOccurrences(occurrences, row)
		}
	}
	s.term++
	return occurrences
}

// Check returns how the index differs from what its own postings would make, or "".
func (x *Index) Check() string {
	if !x.isSafe() {
		return "the postings are malformed"
	}
	again, _ := Merge(context.Background(), []*Index{x}, func(yield func(int, uint32) bool) {
		for row := 0; row < x.Len() && yield(0, uint32(row)); {
			row++
		}
	})
	switch {
	case !bytes.Equal(again.blocks.data, x.blocks.data):
		return "the positions of a term are out of order"
	case !slices.Equal(again.blocks.floors, x.blocks.floors):
		return "the bounds on scores disagree with the postings"
	case !slices.Equal(again.common, x.common) || !slices.Equal(again.dense, x.dense):
		return "the bitmaps of common terms disagree with the postings"
	case !x.hasEveryWord():
		return "a row has more words than the postings list"
	}
	return ""
}

func (x *Index) hasEveryWord() bool {
	unlisted := slices.Clone(x.lengths)
	for term := range x.terms.Len() {
		for c := x.list(term).cursor(); c.row != noRow; c.next() {
			unlisted[c.row] -= min(c.count(), unlisted[c.row]) // A word may have several terms.
		}
	}
	return !slices.ContainsFunc(unlisted, func(words uint32) bool { return words > 0 })
}

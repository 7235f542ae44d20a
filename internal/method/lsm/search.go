package lsm

import (
	"context"
	"slices"
	"sort"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/method/compare"
)

// search finds the rows at some places of a run.
type search struct {
	compare.Listed
	run   *run
	spans []compare.Span
}

func newSearch(test compare.Test, of method.Column, dead *roaring.Bitmap) method.Search {
	r, _ := of.(*run)
	return r.search(test.KeyRanges(), dead)
}

func (r *run) search(ranges []compare.KeyRange, dead *roaring.Bitmap) *search {
	s := &search{run: r}
	for _, keys := range ranges {
		if span := r.span(keys); span.From < span.To {
			s.spans = append(s.spans, span)
			s.Rows += span.To - span.From
		}
	}
	s.List, s.Dead = s.list, dead
	return s
}

func (s *search) list() *roaring.Bitmap {
	// Sorting a row costs about what clearing and scanning this many bits does.
	const bitsPerSorted = 2048
	if s.Rows < s.run.Len()/bitsPerSorted {
		rows := make([]uint32, 0, s.Rows)
		for _, span := range s.spans {
			rows = append(rows, s.run.rows[span.From:span.To]...)
		}
		slices.Sort(rows)
		return roaring.BitmapOf(rows...)
	}
	words := make([]uint64, (s.run.Len()+63)/64)
	for _, span := range s.spans {
		for _, row := range s.run.rows[span.From:span.To] {
			words[row/64] |= 1 << (row % 64)
		}
	}
	return roaring.FromDense(words, false)
}

func (s *search) has(row uint32) bool {
	place := int(s.run.places[row])
	i := sort.Search(len(s.spans), func(i int) bool { return s.spans[i].To > place })
	return i < len(s.spans) && s.spans[i].From <= place
}

// isQuickerByRow reports whether testing so many rows beats listing those that pass.
func (s *search) isQuickerByRow(rows uint64) bool {
	const listedPerTest = 16
	return rows < uint64(s.Rows/listedPerTest)
}

func (s *search) Count(ctx context.Context) (int, error) {
	switch {
	case s.Dead == nil:
		return s.Rows, ctx.Err()
	case s.isQuickerByRow(s.Dead.GetCardinality()):
		return s.Rows - int(compare.Keep(s.Dead, s.has).GetCardinality()), ctx.Err()
	}
	return s.Listed.Count(ctx)
}

func (s *search) Range(ctx context.Context, from, to int) (*roaring.Bitmap, error) {
	if !s.isQuickerByRow(uint64(to - from)) {
		return s.Listed.Range(ctx, from, to)
	}
	rows := roaring.New()
	rows.AddRange(uint64(from), uint64(to))
	if s.Dead != nil {
		rows.AndNot(s.Dead)
	}
	return compare.Keep(rows, s.has), ctx.Err()
}

func (s *search) Narrow(ctx context.Context, rows *roaring.Bitmap, from, to int) (*roaring.Bitmap, error) {
	if s.isQuickerByRow(rows.GetCardinality()) {
		return compare.Keep(rows, s.has), ctx.Err()
	}
	return s.Listed.Narrow(ctx, rows, from, to)
}

package lsm

import (
	"context"
	"sort"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/method/compare"
	"github.com/biscuitsql/biscuitsql/internal/rowlist"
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
	s.List, s.Has, s.Dead = s.list, s.has, dead
	return s
}

func (s *search) list() *roaring.Bitmap {
	rows := make([]uint32, 0, s.Rows)
	for _, span := range s.spans {
		rows = append(rows, s.run.rows[span.From:span.To]...)
	}
	return rowlist.Bitmap(rows, s.run.Len())
}

func (s *search) has(row uint32) bool {
	place := int(s.run.places[row])
	i := sort.Search(len(s.spans), func(i int) bool { return s.spans[i].To > place })
	return i < len(s.spans) && s.spans[i].From <= place
}

func (s *search) Count(ctx context.Context) (int, error) { return s.CountOf(ctx, s.Rows) }

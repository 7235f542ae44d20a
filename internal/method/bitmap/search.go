package bitmap

import (
	"context"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/method/compare"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

var searcher = &compare.Searcher{Answers: compare.Negations | compare.Truths, Exact: true, Search: newSearch}

// Filter implements method.Filterer.
func (x indexer) Filter(term *sql.Condition, negated bool, in method.Scope) *method.Filter {
	return x.Key.Filter(searcher, term, negated, in)
}

func newSearch(test compare.Test, of method.Column, dead *roaring.Bitmap) method.Search {
	c, _ := of.(*column)
	s := &search{dead: dead, rows: c.Len()}
	for _, span := range test.Spans(len(c.sorted), func(i int) value.Value { return c.Value(c.sorted[i]) }) {
		for _, v := range c.sorted[span.From:span.To] {
			s.bitmaps = append(s.bitmaps, c.bitmaps[v])
			s.estimate += int(c.bitmaps[v].GetCardinality())
		}
	}
	return s
}

type search struct {
	bitmaps        []*roaring.Bitmap
	dead           *roaring.Bitmap
	rows, estimate int
}

func (s *search) Estimate() int { return s.estimate }

// Cost is nothing, since a search reads no value.
func (s *search) Cost() int { return 0 }

func (s *search) Count(ctx context.Context) (int, error) {
	count := s.estimate
	if s.dead != nil {
		for _, bitmap := range s.bitmaps {
			count -= int(bitmap.AndCardinality(s.dead))
		}
	}
	return count, ctx.Err()
}

func (s *search) Range(ctx context.Context, from, to int) (*roaring.Bitmap, error) {
	var rows *roaring.Bitmap
	if from == 0 && to >= s.rows {
		rows = roaring.FastOr(s.bitmaps...)
	} else {
		window := roaring.New()
		window.AddRange(uint64(from), uint64(to))
		rows = s.among(window)
	}
	if s.dead != nil {
		rows.AndNot(s.dead)
	}
	return rows, ctx.Err()
}

func (s *search) Narrow(ctx context.Context, rows *roaring.Bitmap, _, _ int) (*roaring.Bitmap, error) {
	return s.among(rows), ctx.Err()
}

func (s *search) among(rows *roaring.Bitmap) *roaring.Bitmap {
	if len(s.bitmaps) == 0 {
		return roaring.New()
	}
	rows.AndAny(s.bitmaps...)
	return rows
}

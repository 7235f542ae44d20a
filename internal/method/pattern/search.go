package pattern

import (
	"context"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/biscuit"
	"github.com/biscuitsql/biscuitsql/internal/method"
)

// predicate is a compiled pattern.
type predicate struct{ *biscuit.Pattern }

// Over implements method.Predicate.
func (p predicate) Over(of method.Column, dead *roaring.Bitmap) method.Search {
	patterns, _ := of.(column)
	return &search{index: patterns.Without(dead), pattern: p.Pattern, estimate: -1}
}

type search struct {
	index    *biscuit.Index
	pattern  *biscuit.Pattern
	cursor   *biscuit.Cursor
	estimate int
}

func (s *search) Estimate() int {
	if s.estimate < 0 {
		s.estimate = s.index.Estimate(s.pattern)
	}
	return s.estimate
}

func (s *search) Cost() int { return s.index.EstimateBytes(s.pattern) }

func (s *search) Count(ctx context.Context) (int, error) {
	return s.index.Count(ctx, s.pattern)
}

func (s *search) Range(ctx context.Context, from, to int) (*roaring.Bitmap, error) {
	if s.cursor == nil {
		s.cursor = s.index.Cursor(s.pattern)
	}
	return s.cursor.Range(ctx, from, to)
}

// Narrow reads the text of the given rows if they are few. Reading one row
// costs about what searching for eight matches does, or passing 500 others.
func (s *search) Narrow(ctx context.Context, rows *roaring.Bitmap, from, to int) (*roaring.Bitmap, error) {
	share := float64(to-from) / float64(s.index.Len())
	if float64(rows.GetCardinality()) < share*float64(s.Estimate()/8+s.index.Len()/500) {
		return s.index.Filter(ctx, s.pattern, rows)
	}
	matches, err := s.Range(ctx, from, to)
	if err == nil {
		matches.And(rows)
	}
	return matches, err
}

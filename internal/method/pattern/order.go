package pattern

import (
	"context"
	"errors"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/biscuit"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/sql"
)

var errNullTarget = errors.New("the text to compare with is NULL, so all rows tie")

// Order implements method.Orderer, for a measure with the nearest rows first.
func (indexer) Order(by sql.Ordering, in method.Scope) *method.Order {
	s, ok := scoringIn(by.Term, in)
	if !ok || by.Descending != s.isSimilarity() {
		return nil
	}
	return &method.Order{Bind: func(b method.Binder) (method.Ranker, error) {
		target, err := s.bind(b)
		switch {
		case err != nil:
			return nil, err
		case target == nil:
			return nil, errNullTarget
		}
		return ranker{target, by}, nil
	}}
}

type ranker struct {
	target *biscuit.Target
	by     sql.Ordering
}

// Best implements method.Ranker. The rows whose key is NULL all tie, at one end.
func (r ranker) Best(ctx context.Context, segments []method.Segment, k int) ([]*roaring.Bitmap, error) {
	best := make([]*roaring.Bitmap, len(segments))
	for i := range best {
		best[i] = roaring.New()
	}
	first, second := r.addNearest, addNulls
	if r.by.NullsFirst {
		first, second = second, first
	}
	added, err := first(ctx, best, segments, k)
	if err == nil && added < k {
		_, err = second(ctx, best, segments, k-added)
	}
	return best, err
}

// addNearest adds to best the k nearest rows of all segments and their ties, and
// returns how many those are.
func (r ranker) addNearest(ctx context.Context, best []*roaring.Bitmap, segments []method.Segment, k int) (added int, err error) {
	nearest := make([][]biscuit.Neighbor, len(segments))
	var distances []float64
	for i, segment := range segments {
		index, _ := segment.Column.(column)
		nearest[i], err = index.Nearest(ctx, r.target, segment.Rows, k)
		if err != nil {
			return 0, err
		}
		for _, n := range nearest[i][:min(k, len(nearest[i]))] {
			distances = append(distances, r.distance(n))
		}
	}
	if len(distances) == 0 {
		return 0, nil
	}
	slices.Sort(distances)
	limit := distances[min(k, len(distances))-1]
	for i, neighbors := range nearest {
		for _, n := range neighbors {
			if r.distance(n) <= limit {
				best[i].Add(n.Row)
				added++
			}
		}
	}
	return added, nil
}

// distance makes a lesser number the nearer, for every measure.
func (r ranker) distance(n biscuit.Neighbor) float64 {
	if r.by.Descending {
		return -n.Score
	}
	return n.Score
}

// addNulls is like addNearest, for the rows whose key is NULL.
func addNulls(ctx context.Context, best []*roaring.Bitmap, segments []method.Segment, _ int) (added int, err error) {
	anyText, _ := biscuit.Compile("%", biscuit.Options{}) // It has no escape.
	for i, segment := range segments {
		index, _ := segment.Column.(column)
		count, err := index.Count(ctx, anyText) // This reads no list.
		if err != nil {
			return 0, err
		}
		if count == index.Len() {
			continue
		}
		present, err := index.Search(ctx, anyText)
		if err != nil {
			return 0, err
		}
		nulls := roaring.AndNot(segment.Rows, present)
		best[i].Or(nulls)
		added += int(nulls.GetCardinality())
	}
	return added, nil
}

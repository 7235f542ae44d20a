package rowset

import (
	"context"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/visibility"
)

// Listed returns a filter for the rows of a version that have these rowids.
func Listed(v *visibility.Version, rowids []int64) *Filter {
	f := &Filter{Rows: make([]*roaring.Bitmap, len(v.Parts))}
	for i := range f.Rows {
		f.Rows[i] = roaring.New()
	}
	for _, rowid := range rowids {
		if part, slot := v.Locate(heap.Key{Rowid: rowid}); part >= 0 {
			f.Rows[part].Add(slot)
		}
	}
	return f
}

// Best returns a filter for the first k rows of the set and their ties, and whether
// those are all of its rows.
func (s *Set) Best(ctx context.Context, column *catalog.Column, ranker method.Ranker, k int) (best *Filter, isAll bool, err error) {
	segments := make([]method.Segment, len(s.parts))
	var total, picked uint64
	for i, part := range s.parts {
		rows, err := s.all(ctx, i)
		if err != nil {
			return nil, false, err
		}
		segments[i] = method.Segment{Column: part.Column(column), Rows: rows}
		total += rows.GetCardinality()
	}
	found, err := ranker.Best(ctx, segments, k)
	if err != nil {
		return nil, false, err
	}
	best = &Filter{Rows: make([]*roaring.Bitmap, len(s.parts))}
	for i := range best.Rows {
		best.Rows[i] = roaring.New()
		if i < len(found) && found[i] != nil {
			best.Rows[i] = found[i]
		}
		picked += best.Rows[i].GetCardinality()
	}
	return best, picked == total, nil
}

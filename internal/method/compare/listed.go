package compare

import (
	"context"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/rowlist"
)

// Listed is a method.Search that finds all of its rows at once, when first asked.
type Listed struct {
	// Rows is about how many List gives.
	Rows int
	// List may include dead rows. It is not called if Rows is 0.
	List func() *roaring.Bitmap
	// Has, if set, tests one row. It serves where few rows are asked about.
	Has  func(row uint32) bool
	Dead *roaring.Bitmap

	live *roaring.Bitmap
}

func (l *Listed) found() method.Search {
	switch {
	case l.live != nil:
	case l.Rows == 0:
		l.live = roaring.New()
	default:
		l.live = l.List()
		if l.Dead != nil {
			l.live.AndNot(l.Dead)
		}
	}
	return method.Found(l.live)
}

// Estimate implements method.Search.
func (l *Listed) Estimate() int { return l.Rows }

// Cost implements method.Search.
func (l *Listed) Cost() int { return l.Rows }

// Count implements method.Search.
func (l *Listed) Count(ctx context.Context) (int, error) { return l.found().Count(ctx) }

// CountOf is Count for one who knows just how many rows List would give.
func (l *Listed) CountOf(ctx context.Context, rows int) (int, error) {
	switch {
	case l.Dead == nil:
		return rows, ctx.Err()
	case l.isQuickerByRow(l.Dead.GetCardinality()):
		return rows - int(Keep(l.Dead, l.Has).GetCardinality()), ctx.Err()
	}
	return l.Count(ctx)
}

// isQuickerByRow reports whether testing so many rows beats listing those that pass.
func (l *Listed) isQuickerByRow(rows uint64) bool {
	const listedPerTest = 16
	return l.Has != nil && rows < uint64(l.Rows/listedPerTest)
}

// Range implements method.Search.
func (l *Listed) Range(ctx context.Context, from, to int) (*roaring.Bitmap, error) {
	switch {
	case l.Rows == 0:
		return roaring.New(), nil // Most segments have nothing for a look-up.
	case !l.isQuickerByRow(uint64(to - from)):
		return l.found().Range(ctx, from, to)
	}
	rows := roaring.New()
	rows.AddRange(uint64(from), uint64(to))
	if l.Dead != nil {
		rows.AndNot(l.Dead)
	}
	return Keep(rows, l.Has), ctx.Err()
}

// Narrow implements method.Search.
func (l *Listed) Narrow(ctx context.Context, rows *roaring.Bitmap, from, to int) (*roaring.Bitmap, error) {
	if l.isQuickerByRow(rows.GetCardinality()) {
		return Keep(rows, l.Has), ctx.Err()
	}
	return l.found().Narrow(ctx, rows, from, to)
}

// Keep returns those of the rows that pass a test.
func Keep(rows *roaring.Bitmap, passes func(row uint32) bool) *roaring.Bitmap {
	all := rows.ToArray()
	kept := all[:0]
	for _, row := range all {
		if passes(row) {
			kept = append(kept, row)
		}
	}
	return rowlist.OfSorted(kept)
}

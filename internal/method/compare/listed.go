package compare

import (
	"context"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/method"
)

// Listed is a method.Search that finds all of its rows at once, when first asked.
type Listed struct {
	// Rows is how many List gives, or a little more.
	Rows int
	// List may include dead rows. It is not called if Rows is 0.
	List func() *roaring.Bitmap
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

// Range implements method.Search.
func (l *Listed) Range(ctx context.Context, from, to int) (*roaring.Bitmap, error) {
	if l.Rows == 0 {
		return roaring.New(), nil // Most segments have nothing for a look-up.
	}
	return l.found().Range(ctx, from, to)
}

// Narrow implements method.Search.
func (l *Listed) Narrow(ctx context.Context, rows *roaring.Bitmap, from, to int) (*roaring.Bitmap, error) {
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
	return roaring.BitmapOf(kept...)
}

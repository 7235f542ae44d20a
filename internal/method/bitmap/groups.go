package bitmap

import (
	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/method"
)

// CanGroup implements method.Grouper.
func (x indexer) CanGroup(settings *method.Settings) bool {
	return x.KnowsEquality(settings)
}

// Groups implements method.Grouper.
func (indexer) Groups(of method.Column, rows *roaring.Bitmap, yield func(first uint32, count int)) {
	c, _ := of.(*column)
	// An intersection costs about as much as looking at one row in 64.
	if int(rows.GetCardinality()) < len(c.bitmaps)*(c.Len()/64+1) {
		c.groupsByRow(rows, yield)
		return
	}
	for _, bitmap := range c.bitmaps {
		if count := bitmap.AndCardinality(rows); count > 0 {
			yield(firstShared(bitmap, rows), int(count))
		}
	}
}

func (c *column) groupsByRow(rows *roaring.Bitmap, yield func(first uint32, count int)) {
	groups := make([]struct{ first, count uint32 }, len(c.bitmaps))
	for row := range roaring.Backward(rows) {
		group := &groups[c.codes[row]]
		group.first = row
		group.count++
	}
	for _, group := range groups {
		if group.count > 0 {
			yield(group.first, int(group.count))
		}
	}
}

// firstShared needs bitmaps that intersect.
func firstShared(a, b *roaring.Bitmap) uint32 {
	for left, right := a.Iterator(), b.Iterator(); ; {
		right.AdvanceIfNeeded(left.PeekNext())
		if left.PeekNext() == right.PeekNext() {
			return left.PeekNext()
		}
		left.AdvanceIfNeeded(right.PeekNext())
	}
}

package bitmap

import (
	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/method"
)

// Keeps implements method.Valuer.
func (x indexer) Keeps(settings *method.Settings) method.Fidelity {
	if !x.KnowsEquality(settings) {
		return method.KeepsNothing
	}
	return method.KeepsEquality
}

// Codes implements method.Values.
func (c *column) Codes() int { return c.values.Len() }

// Code implements method.Values.
func (c *column) Code(row uint32) uint32 { return c.codes[row] }

// Read implements method.Values.
func (c *column) Read(batch method.Batch, into *[method.BatchRows]uint32) []uint32 {
	codes := c.codes[batch.First:]
	for i, offset := range batch.Offsets {
		into[i] = codes[offset]
	}
	return into[:len(batch.Offsets)]
}

// CountGroups implements method.GroupCounter.
func (c *column) CountGroups(rows *roaring.Bitmap, yield func(code, first uint32, count int)) bool {
	// An intersection costs about as much as looking at one row in 64.
	if int(rows.GetCardinality())/(c.Len()/64+1) < len(c.bitmaps) {
		return false
	}
	for code, bitmap := range c.bitmaps {
		if count := bitmap.AndCardinality(rows); count > 0 {
			yield(uint32(code), firstShared(bitmap, rows), int(count))
		}
	}
	return true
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

// Package rowlist makes a bitmap of rows that were found in no order.
package rowlist

import (
	"slices"

	"github.com/RoaringBitmap/roaring/v2"
)

// Bitmap returns the set of some rows, each below n. It may reorder them.
func Bitmap(rows []uint32, n int) *roaring.Bitmap {
	// Sorting one row takes about as long as clearing and reading the bits of so many.
	const bitsPerRow = 1024
	if len(rows) < n/bitsPerRow || slices.IsSorted(rows) {
		slices.Sort(rows)
		return OfSorted(slices.Compact(rows))
	}
	words := make([]uint64, (n+63)/64)
	for _, row := range rows {
		words[row/64] |= 1 << (row % 64)
	}
	return roaring.FromDense(words, true)
}

// OfSorted returns the set of some rows that ascend.
func OfSorted(rows []uint32) *roaring.Bitmap {
	const few = 16 // These are sooner added one by one.
	if len(rows) <= few {
		return roaring.BitmapOf(rows...)
	}
	var a Ascending
	a.Grow(len(rows))
	for _, row := range rows {
		a.Add(row)
	}
	return a.Bitmap()
}

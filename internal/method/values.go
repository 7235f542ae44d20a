package method

import "github.com/RoaringBitmap/roaring/v2"

// Grouper is an Indexer that knows which rows have equal values, so that GROUP BY
// can count them without the table.
type Grouper interface {
	// CanGroup reports whether its idea of equal is the connection's.
	CanGroup(settings *Settings) bool
	// Groups splits rows by their value, and yields the first row and the size of
	// each group.
	Groups(column Column, rows *roaring.Bitmap, yield func(first uint32, count int))
}

package rowset

import (
	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/heap"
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

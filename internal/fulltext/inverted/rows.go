package inverted

import (
	"github.com/RoaringBitmap/roaring/v2"
	"github.com/biscuitsql/biscuitsql/internal/rowlist"
)

// This file turns lists into sets of rows, each by the cheapest way for its density.

const (
	// A seek takes as long as reading this many rows in turn.
	rowsPerSeek = 16
)

// within narrows rows in place, unless among is nil.
func within(rows, among *roaring.Bitmap) *roaring.Bitmap {
	if among != nil {
		rows.And(among)
	}
	return rows
}

// rowsOfList returns those in a span that are also among some others, which may be nil for all.
func (x *Index) rowsOfList(l list, in Span, among *roaring.Bitmap) *roaring.Bitmap {
	switch {
	case among != nil && int(among.GetCardinality())*rowsPerSeek < l.len():
		return l.rowsAmong(among, in)
	case l.dense != nil:
		return within(x.rowsOfBits(l.dense, in), among)
	}
	var rows rowlist.Ascending
	rows.Grow(min(l.len(), int(in.To-in.From)))
	c := l.cursor()
	for c.seek(in.From); c.row < in.To; c.open(c.block + 1) {
		for i := c.i; i < c.n; i++ {
			if row := c.rowAt(i); row < in.To {
				rows.Add(row)
			}
		}
	}
	return within(rows.Bitmap(), among)
}

func (l list) rowsAmong(among *roaring.Bitmap, in Span) *roaring.Bitmap {
	var rows []uint32
	c := l.cursor()
	for row := range roaring.Values(among) {
		if in.From <= row && row < in.To && c.seek(row) == row {
			rows = append(rows, row)
		}
	}
	return roaring.BitmapOf(rows...)
}

func (l list) setBits(bits []uint64, in Span) {
	c := l.cursor()
	for c.seek(in.From); c.row < in.To; c.next() {
		setBit(bits, c.row)
	}
}

func (x *Index) rowsOfBits(bits []uint64, in Span) *roaring.Bitmap {
	rows := roaring.FromDense(bits[:wordsFor(int(in.To))], true)
	if in.From > 0 || int(in.To) < x.Len() {
		rows.RemoveRange(0, uint64(in.From))
		rows.RemoveRange(uint64(in.To), uint64(x.Len()))
	}
	return rows
}

func (x *Index) rowsOfTerms(set termSet, in Span) *roaring.Bitmap {
	bits := make([]uint64, wordsFor(int(in.To)))
	for i := range set.len() {
		x.list(set.at(i)).setBits(bits, in)
	}
	return roaring.FromDense(bits, false)
}

package method

import (
	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/value"
)

// Valuer is an Indexer of one key whose columns give that key's values back, so that
// groups, aggregates and select lists need not read the table.
type Valuer interface {
	// Keeps says how much its columns know on a connection with these settings.
	Keeps(settings *Settings) Fidelity
}

// Fidelity is how much a column knows of its values.
type Fidelity uint8

const (
	// KeepsNothing is of no use.
	KeepsNothing Fidelity = iota
	// KeepsEquality promises Values, which gives a value that equals the row's.
	KeepsEquality
	// KeepsValues promises StoredValues.
	KeepsValues
)

// Values is a Column that gives each row a code for its value. Equal values may
// have several codes.
type Values interface {
	// Codes returns a number that every code is below.
	Codes() int
	Code(row uint32) uint32
	// Read returns the codes of a batch's rows, in the front of into.
	Read(batch Batch, into *[BatchRows]uint32) []uint32
	// Value returns what a code stands for. It may share the column's memory.
	Value(code uint32) value.Value
}

// StoredValues gives each value just as SQLite does. Its codes are in SQLite's order
// of values, and 0 is NULL.
type StoredValues interface {
	Values
	Numbers() Numbers
}

// Lister is an Indexer of one key whose columns have no codes, and so give values
// only to a select list.
type Lister interface {
	// Lists reports whether it does so on a connection with these settings.
	Lists(settings *Settings) bool
}

// Listing is a Column of a Lister.
type Listing interface {
	// CanList is false if it has a value that it cannot give just as SQLite does.
	CanList() bool
	// ValueOf returns a row's value. It may share the column's memory.
	ValueOf(row uint32) value.Value
}

// Numbers is what a sum needs of the codes, without a call for each.
type Numbers struct {
	// Types is nil if every code c but 0 is the integer Base + c - 1. Otherwise c has
	// the type Types[c-1], and if that is a number, the Int Bits[c-1].
	Base  int64
	Types []value.Type
	Bits  []int64
	// HasNull is false if no row has the code 0.
	HasNull bool
}

// BatchRows is how many rows are read at a time. Their codes fit the first cache.
const BatchRows = 2048

// Batch is some of the BatchRows rows from First on, which is a multiple of that.
type Batch struct {
	First uint32
	// Offsets are from First. They ascend, and there is at least one.
	Offsets []uint16
}

// Words returns a bit for each row of a column of n, and zeros up to a whole batch.
func Words(rows *roaring.Bitmap, n int) []uint64 {
	words := make([]uint64, (n+BatchRows-1)/BatchRows*BatchRows/64)
	rows.WriteDenseTo(words)
	return words
}

// GroupCounter is Values that may count the rows of each code without reading them.
type GroupCounter interface {
	// CountGroups yields each code that some of the rows have, with the first of them
	// and their number. It does nothing, and reports false, if reading is quicker.
	CountGroups(rows *roaring.Bitmap, yield func(code, first uint32, count int)) bool
}

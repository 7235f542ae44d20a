// Package method is what the engine knows of an index method. A new method
// implements these interfaces, and the log, visibility and checkpoints serve it
// as they are: changes are applied by building a column for the changed rows
// and marking their old entries dead.
package method

import (
	"context"
	"io"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/value"
)

// Method builds and loads columns.
type Method interface {
	// Select returns the SQL that reads what the method indexes of expr.
	Select(expr string) string
	// Entry returns what a column keeps of a value, nil for NULL. It may use
	// scratch, and may share memory with v.
	Entry(scratch []byte, v value.Value) []byte
	NewBuilder() Builder
	// Load opens, in place, what a Column wrote.
	Load(data []byte) (Column, error)
}

// Builder gathers a column's entries in the order of their rows.
type Builder interface {
	Add(entry []byte)
	// Size returns the bytes that it holds.
	Size() int
	Build(ctx context.Context) (Column, error)
}

// Column is an immutable index of one expression over rows numbered from zero.
type Column interface {
	Len() int
	Entry(row uint32) []byte
	Size() int
	// Check returns how its bitmaps disagree with its entries, or "".
	Check() string
	io.WriterTo
}

// Predicate is a test that one method can answer.
type Predicate interface {
	// Over starts a search of a column of that method. Dead may be nil.
	Over(column Column, dead *roaring.Bitmap) Search
}

// Search yields the live rows for which a predicate is true, which leaves out
// those for which it is NULL. The caller owns the bitmaps that it returns.
type Search interface {
	Estimate() int
	Count(ctx context.Context) (int, error)
	// Range returns the rows from <= row < to. Calls ascend.
	Range(ctx context.Context, from, to int) (*roaring.Bitmap, error)
	// Narrow is Range among the given rows, which it may change.
	Narrow(ctx context.Context, rows *roaring.Bitmap, from, to int) (*roaring.Bitmap, error)
}

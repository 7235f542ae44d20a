package method

import (
	"context"
	"io"

	"github.com/biscuitsql/biscuitsql/internal/value"
)

// Indexer builds and loads one column of an index, a segment at a time.
type Indexer interface {
	// Select returns the SQL that reads what the method indexes of a key.
	Select(expr string) string
	// Entry returns what a column keeps of a row, given a value for each key. It is
	// nil for NULL. It may use scratch, and may share memory with the values.
	Entry(scratch []byte, values []value.Value) []byte
	NewBuilder() Builder
	// Load opens, in place, what a Column wrote. The bytes may be damaged.
	Load(data []byte) (Column, error)
}

// Builder gathers a column's entries in the order of their rows.
type Builder interface {
	Add(entry []byte)
	// Size returns the bytes that it holds.
	Size() int
	Build(ctx context.Context) (Column, error)
}

// Column is an immutable index of one segment, whose rows are numbered from zero.
type Column interface {
	Len() int
	// Entry returns what was added for a row.
	Entry(row uint32) []byte
	// Size returns the bytes that it holds.
	Size() int
	// Check returns how its structure disagrees with its entries, or "".
	Check() string
	io.WriterTo
}

// Laborious is a Column whose terms take a scan much longer than its size suggests.
type Laborious interface {
	// RowBytes returns how many bytes LIKE would read in the time that one row takes.
	RowBytes() int
}

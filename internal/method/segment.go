package method

import (
	"context"
	"errors"
)

// This file has the optional ways in which a method takes part in the life of its
// segments. Without them, a Column keeps every entry, and merging adds the entries
// to a new Builder.
//
// A Builder must accept nil entries for any row: when an index is added to a table
// that has segments, it gets nil for the rows that are dead in them.

// Verifier is a Column that need not keep its entries. The engine never calls Entry
// on it, so its Indexer must be a Merger.
type Verifier interface {
	// Holds reports whether the column gives right answers for a row that has this
	// entry. A column whose answers are rechecked may hold many entries for one row,
	// such as all that lie within its bounds.
	Holds(row uint32, entry []byte) bool
}

// Merger is an Indexer that makes a column out of rows of other columns.
type Merger interface {
	// Merge returns a column whose row i is rows[i]. That may leave out any of the
	// sources' rows, and interleave the rest. It must not change the sources, which
	// are being searched, nor keep rows. Like Builder.Build, it may run inside a
	// statement, so it leaves slow work to Refine.
	Merge(ctx context.Context, sources []Column, rows []Origin) (Column, error)
}

// Origin is a row of one of the sources of a merge.
type Origin struct{ Source, Row uint32 }

// Refiner is an Indexer with a structure that is too slow for a statement to build.
// Its Builder and its Merge make rough columns, which lack all or part of that
// structure and are searched exactly. CREATE INDEX, REINDEX and the background
// refine them. A rough column may be stored in a checkpoint like any other.
type Refiner interface {
	// IsRough reports whether Refine has something worth doing, which for a small
	// column it has not. It must be quick, and false for what Refine returns.
	IsRough(column Column) bool
	// Refine returns a column with the same rows. It may share memory with the rough
	// one, but must not change it. It stops soon after ctx is done.
	Refine(ctx context.Context, rough Column, work Work) (Column, error)
}

// Work is what the engine allows a slow build, and wants to hear from it.
type Work struct {
	// Room is the bytes that it may allocate. If they will not do, it returns
	// ErrNoRoom, and the rough column goes on serving.
	Room int
	// Advance reports that so many more rows are done, out of the column's Len. Any
	// goroutine may call it.
	Advance func(rows int)
}

// ErrNoRoom reports that a build does not fit in the memory limit.
var ErrNoRoom = errors.New("over memory limit")

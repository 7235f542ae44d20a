package method

import (
	"context"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/sql"
)

// Filterer is an Indexer that finds the rows for which a term is true.
type Filterer interface {
	// Filter returns nil if the column cannot answer the term. If negated is set,
	// the rows that are wanted are those for which the term is false.
	Filter(term *sql.Condition, negated bool, in Scope) *Filter
}

// Filter is how a column answers a term, before the statement's arguments are known.
type Filter struct {
	// Exact says that it passes no row for which the term is not true. Otherwise
	// SQLite rechecks the rows. It must never leave one out.
	Exact bool
	// MayDoubt says that it is exact only while its searches, which are Doubters, have no doubts.
	MayDoubt bool
	// PassesNull says that the term may be true where the keys are NULL.
	PassesNull bool
	// Bind returns predicates of which a row must pass one, so none for no row.
	// After an error SQLite does the work, and EXPLAIN QUERY PLAN shows the message.
	Bind func(Binder) ([]Predicate, error)
}

// Predicate is a test with its arguments.
type Predicate interface {
	// Over starts a search of one segment's column. Dead may be nil.
	Over(column Column, dead *roaring.Bitmap) Search
}

// Search yields the live rows for which a predicate is true, which leaves out
// those for which it is NULL. The caller owns the bitmaps that it returns.
type Search interface {
	// Estimate guesses the number of rows, in a few microseconds.
	Estimate() int
	// Cost guesses the bytes of values that the whole search reads.
	Cost() int
	Count(ctx context.Context) (int, error)
	// Range returns the rows from <= row < to. Calls ascend.
	Range(ctx context.Context, from, to int) (*roaring.Bitmap, error)
	// Narrow is Range among the given rows, which it may change.
	Narrow(ctx context.Context, rows *roaring.Bitmap, from, to int) (*roaring.Bitmap, error)
}

// Found returns the Search of live rows that are already known. It does not change them.
func Found(rows *roaring.Bitmap) Search { return found{rows} }

type found struct{ rows *roaring.Bitmap }

func (f found) Estimate() int { return int(f.rows.GetCardinality()) }

func (f found) Cost() int { return 0 }

func (f found) Count(context.Context) (int, error) { return f.Estimate(), nil }

func (f found) Range(_ context.Context, from, to int) (*roaring.Bitmap, error) {
	rows := f.rows.Clone()
	rows.RemoveRange(0, uint64(from))
	rows.RemoveRange(uint64(to), 1<<32)
	return rows, nil
}

func (f found) Narrow(_ context.Context, rows *roaring.Bitmap, _, _ int) (*roaring.Bitmap, error) {
	rows.And(f.rows)
	return rows, nil
}

package method

import (
	"context"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/sql"
)

// Orderer is an Indexer that finds the first rows of an ORDER BY.
//
// It only picks them. SQLite still computes their scores, sorts them and applies
// LIMIT, so ties and later terms of ORDER BY come out as they do in a scan.
type Orderer interface {
	// Order is offered the first term of an ORDER BY that has a LIMIT. It returns
	// nil if the column cannot rank rows by that.
	Order(by sql.Ordering, in Scope) *Order
}

// Order is how a column ranks rows, before the statement's arguments are known.
type Order struct {
	// Measures says that its Ranker is a Measurer.
	Measures bool
	// Bind is like Filter's.
	Bind func(Binder) (Ranker, error)
}

// Ranker is an ordering with its arguments.
type Ranker interface {
	// Best returns, for each segment, its rows among the first k of all segments,
	// and every row that ties with the last of those. Rows whose score is NULL
	// count too, at the end where the ordering puts them. It returns fewer than k
	// rows only if there are no more. If SQLite rejects too many of them, Best is
	// called again with a larger k.
	Best(ctx context.Context, segments []Segment, k int) ([]*roaring.Bitmap, error)
}

// Measurer is a Ranker that knows, to the last bit, the number that SQLite would sort a
// row by. A page may then need no row of the table.
type Measurer interface {
	// Measure takes a place in the list that Best was given, and the column there.
	Measure(segment int, column Column, row uint32) float64
}

// Segment is one segment's column, and the rows of it that are to be ranked.
type Segment struct {
	Column Column
	// Rows are live and pass the statement's filters. They must not be changed.
	Rows *roaring.Bitmap
}

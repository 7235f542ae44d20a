package method

import (
	"context"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Scorer is an Indexer with a function that scores a row's key against all the other
// rows, and so cannot do without the index.
//
// The planner finds each call, wherever it is written, and an execution answers it from
// the index in its snapshot. The method's own Function of that name is left with the
// calls that no index serves, and says so. A weighted sum of such calls is an ordering.
type Scorer interface {
	// Scores reports whether a call is of that function, with the column's key as its
	// first argument.
	Scores(function string, args []sql.Expr, in Scope) bool
	// Scoring serves one execution, whose context it is given.
	Scoring(ctx context.Context, corpus Corpus, b Binder) Scoring
}

// Corpus is a column in all the segments of a snapshot.
type Corpus struct {
	Columns []Column
	// Dead has each segment's dead rows, or nil.
	Dead []*roaring.Bitmap
	// Rows counts those that are live, and in the index if it is partial.
	Rows int
}

// Scoring takes a call's arguments after the first, as NULL or Text, which are valid only
// during the call. It returns nil if they make every score NULL.
type Scoring func(args []value.Value) (Score, error)

// Score is a function of the key alone.
type Score interface {
	// OfValue takes NULL or Text. It serves where a value's row is not known.
	OfValue(key value.Value) float64
	// OfRow gives just what OfValue does for the row's key.
	OfRow(segment int, row uint32) float64
	// Highest ranks rows by a sum, added from the left, the highest first. Its scores
	// are all of this one's method and over the same segments. It returns a Measurer.
	Highest(sum []Addend) Ranker
}

// Addend is a score, and a finite weight that is not negative.
type Addend struct {
	Weight float64
	Score  Score
}

// Shared returns what create made for a key earlier in a Binder's execution, or else
// calls it. So a filter and a score can share the work of one search.
func Shared[T any](b Binder, key any, create func() T) T {
	execution, ok := b.(interface{ Shared() map[any]any })
	if !ok {
		return create()
	}
	made, ok := execution.Shared()[key].(T)
	if !ok {
		made = create()
		execution.Shared()[key] = made
	}
	return made
}

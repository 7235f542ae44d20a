package method

import (
	"context"

	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Unnester is an Indexer that knows the rows which a table-valued function makes of its
// key, its elements. So a join to that function can be grouped without the table.
type Unnester interface {
	// Unnest is offered "SELECT column FROM function(…) WHERE …", or "SELECT 1 …".
	// It returns nil if it cannot count the values of that.
	Unnest(query sql.Expr, in Scope) *Elements
}

// Elements is how a column counts elements, before the statement's arguments are known.
type Elements struct {
	// Bind is like Filter's.
	Bind func(Binder) (Tallier, error)
}

// Tallier is such a query with its arguments.
type Tallier interface {
	// Tally yields the values that the query gives for a segment's rows, with how often.
	// It may yield a value more than once, but never two that are equal and not the
	// same. After an error SQLite does the work.
	Tally(ctx context.Context, segment Segment, yield func(v value.Value, count int)) error
}

package rowset

import (
	"context"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// Tally counts the elements of the set's rows, a segment at a time.
func (s *Set) Tally(ctx context.Context, column *catalog.Column, tallier method.Tallier, yield func(v value.Value, count int)) error {
	for i, part := range s.parts {
		rows, err := s.all(ctx, i)
		if err != nil {
			return err
		}
		if rows.IsEmpty() {
			continue
		}
		if err := tallier.Tally(ctx, method.Segment{Column: part.Column(column), Rows: rows}, yield); err != nil {
			return err
		}
	}
	return nil
}

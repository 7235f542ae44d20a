package exec

import (
	"math"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/plan"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// window is the rows that LIMIT and OFFSET keep.
type window struct{ limit, offset int }

// bindCover passes over a Covered path if the rows are to be read from the table.
func (e *execution) bindCover(cover *plan.Cover, u *use) {
	var err error
	u.window, err = e.windowOf(cover)
	switch {
	case err != nil:
		u.passedOver = err.Error() // SQLite raises the error, if it is one.
	case e.conn.InTransaction():
		u.passedOver = "a transaction may change the rows that it has yet to read"
	}
}

func (e *execution) windowOf(cover *plan.Cover) (window, error) {
	if cover.Page == nil {
		return window{limit: math.MaxInt}, nil
	}
	numbers, err := cover.Page(&e.binder)
	if err != nil {
		return window{}, err
	}
	var page [2]int
	for i, n := range numbers {
		if n.Type != value.Integer || n.Int < 0 || n.Int > maxPage {
			return window{}, errNoPage
		}
		page[i] = int(n.Int)
	}
	return window{limit: page[0], offset: page[1]}, nil
}

// readCovered gives a statement's rows without running it.
func (e *execution) readCovered(path *plan.Path, u *use) (*heap.Rows, error) {
	cover, left := u.set.Cover(e.ctx, path.Cover.Columns), u.window.limit
	if err := cover.Skip(u.window.offset); err != nil {
		return nil, err
	}
	return e.conn.RowsFrom(e.plan.shape, func() ([]value.Value, error) {
		if err := e.ctx.Err(); err != nil {
			return nil, err
		}
		values, err := cover.Read(left)
		left -= len(values) / len(path.Cover.Columns)
		return values, err
	})
}

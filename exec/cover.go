package exec

import (
	"math"
	"slices"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/plan"
	"github.com/biscuitsql/biscuitsql/internal/rowset"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// window is the rows that LIMIT and OFFSET keep.
type window struct{ limit, offset int }

// maxSorted is the most rows that a Covered path sorts. It holds them all, where SQLite's
// sorter can spill to a file.
const maxSorted = 4096

// bindCover passes over a Covered path if the rows are to be read from the table.
func (e *execution) bindCover(cover *plan.Cover, u *use) {
	var err error
	u.window, err = e.windowOf(cover)
	switch {
	case err != nil:
		u.passedOver = err.Error() // SQLite raises the error, if it is one.
	case cover.Sort == nil && e.conn.InTransaction(): // A sort reads every row before it gives one.
		u.passedOver = "a transaction may change the rows that it has yet to read"
	case cover.Sort != nil && (u.page == nil || u.page.k > maxSorted):
		u.passedOver = "too many rows to sort"
	case !u.set.CanCover(cover.Columns):
		u.passedOver = "a column has values that only the table can give"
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
	if path.Cover.Sort != nil {
		return e.readSorted(path.Cover, u)
	}
	cover, left := u.set.Cover(e.ctx, u.sources(path.Cover), path.Cover.Backwards), u.window.limit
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

// sources returns one for each result, and then for each term of the sort.
func (u *use) sources(cover *plan.Cover) []rowset.Source {
	sources := make([]rowset.Source, 0, len(cover.Columns)+len(cover.Sort)+1)
	for _, column := range cover.Columns {
		sources = append(sources, rowset.Source{Column: column})
	}
	for i, term := range cover.Sort {
		source := rowset.Source{Column: term.Column}
		if term.IsMeasured {
			source.Measurer, _ = u.page.order.Keys[i].Ranker.(method.Measurer)
		}
		sources = append(sources, source)
	}
	for _, result := range cover.Measured {
		sources[result] = sources[len(cover.Columns)]
	}
	return sources
}

// readSorted is readCovered for a set that has been narrowed to its first rows.
func (e *execution) readSorted(cover *plan.Cover, u *use) (*heap.Rows, error) {
	width, sources := len(cover.Columns), append(u.sources(cover), rowset.Source{})
	values, err := u.set.Values(e.ctx, sources)
	if err != nil {
		return nil, err
	}
	rows := slices.AppendSeq(make([][]value.Value, 0, len(values)/len(sources)), slices.Chunk(values, len(sources)))
	slices.SortFunc(rows, func(a, b []value.Value) int { return cover.Compare(a[width:], b[width:]) })
	rows = rows[min(u.window.offset, len(rows)):min(u.page.k, len(rows))]
	page := make([]value.Value, 0, len(rows)*width)
	for _, row := range rows {
		page = append(page, row[:width]...)
	}
	return e.conn.RowsFrom(e.plan.shape, func() (values []value.Value, _ error) {
		values, page = page, nil
		return values, nil
	})
}

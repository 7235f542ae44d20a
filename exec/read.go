package exec

import (
	"slices"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/plan"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// read runs a SELECT. It returns no rows if go-sqlite3 should.
func (e *execution) read() (*heap.Rows, error) {
	if rows, err := e.settle(); err != nil || rows != nil {
		return rows, err
	}
	if !e.ready {
		return e.scanWhileLoading()
	}
	if e.active == 0 && !e.plan.NeedsEngine() && !e.effects().Pure {
		return nil, nil
	}
	e.countSearches()
	for i, path := range e.plan.Paths {
		if path.Strategy == plan.Covered && e.active.Has(path) {
			return e.readCovered(path, &e.uses[i])
		}
		if path.Strategy == plan.Counted && e.active.Has(path) {
			n, err := e.uses[i].set.Count(e.ctx)
			if err != nil {
				return nil, err
			}
			return heap.HeldRows(e.plan.shape, value.Int(int64(n))), nil
		}
	}
	rows, err := e.fetch()
	if heap.Code(err) == sqlite3.ErrError && e.mayRunAgain() {
		e.passOverAll("")
		return e.fetch()
	}
	return rows, err
}

// fetch runs the statement as far as its first row.
func (e *execution) fetch() (*heap.Rows, error) {
	rows, stmt, err := e.open()
	if err != nil {
		return nil, err
	}
	if e.mayFailNeedlessly() {
		err = rows.Drain() // So it can still be run again.
	} else {
		e.setPace(stmt)
		err = stmt.Peek()
	}
	if err != nil {
		_ = rows.Close()
		return nil, err
	}
	return rows, nil
}

// setPace lets a statement run ahead of the application where nothing can tell. In
// a transaction the application may well change the rows that it has yet to read.
func (e *execution) setPace(stmt *heap.Stmt) {
	switch {
	case !e.effects().Pure, e.conn.InTransaction():
		stmt.OneByOne()
	case !e.session.schemas.Settings().HasCollations:
		stmt.AllowReadAhead()
	}
}

// mayFailNeedlessly reports whether SQLite's own plan narrows by a b-tree, so that
// an expression may fail on a row that only ours meets.
func (e *execution) mayFailNeedlessly() bool {
	return e.effects().Fallible && e.mayRunAgain() && slices.ContainsFunc(e.plan.Paths, func(path *plan.Path) bool { return path.NeedsTrial })
}

// mayRunAgain reports whether SQLite's own plan can take over after a failure.
func (e *execution) mayRunAgain() bool {
	return e.active != 0 && e.effects().Repeatable && !e.plan.IsHinted()
}

package exec

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/plan"
	"github.com/biscuitsql/biscuitsql/internal/rowset"
)

// scanWhileLoading runs a SELECT by SQLite's plan. A checkpoint loads sooner than
// its table is scanned, so if the index arrives before the first row does, and
// would be used, the statement starts again with it.
func (e *execution) scanWhileLoading() (*heap.Rows, error) {
	arrives := e.arrival()
	if arrives == nil {
		return nil, nil
	}
	rows, stmt, err := e.open()
	if err != nil {
		return nil, err
	}
	stop, arrived, interrupt := make(chan struct{}), make(chan struct{}), stmt.Interrupter()
	again := false
	go func() {
		defer close(arrived)
		defer func() { _ = recover() }() // The scan goes on, and needs nothing from here.
		again = arrives(stop)
		if again {
			interrupt()
		}
	}()
	stmt.OneByOne()
	err = stmt.Peek()
	close(stop)
	<-arrived
	if !again && err == nil {
		return rows, nil
	}
	_ = rows.Close()
	if !again {
		return nil, err
	}
	if err := e.decide(); err != nil || !e.ready {
		return nil, err
	}
	return e.read()
}

// arrival returns a function that waits for the background, and reports whether
// it has brought an index that pays. That uses nothing of the connection.
func (e *execution) arrival() func(stop <-chan struct{}) bool {
	i := slices.IndexFunc(e.plan.Paths, func(path *plan.Path) bool { return path.Unused == "" })
	if i < 0 || !e.effects().Pure {
		return nil
	}
	path, limit := e.plan.Paths[i], e.session.pool.MemoryLimit
	await := e.uses[i].reader.Loading(path.Indexes)
	filter, err := e.binder.bind(path.Predicate)
	e.binder.queries = nil
	if await == nil || err != nil {
		return nil
	}
	return func(stop <-chan struct{}) bool {
		v := await(stop)
		if v == nil || path.Strategy.OnlyCounts() || path.Ranking != nil {
			return v != nil
		}
		estimate := estimateOf(rowset.New(v, filter), v)
		return estimate.Rows <= path.MaxRows(estimate, limit)
	}
}

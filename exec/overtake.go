package exec

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/rowset"
	"github.com/biscuitsql/biscuitsql/visibility"
)

// scanWhileLoading runs a SELECT by SQLite's plan. A checkpoint loads sooner than
// its table is scanned, so if the index arrives before the first row does, and
// would be used, the statement starts again with it.
func (e *execution) scanWhileLoading() (outcome, error) {
	overtakes := e.overtaker()
	if overtakes == nil {
		return outcome{}, nil
	}
	rows, stmt, err := e.open()
	if err != nil {
		return outcome{}, err
	}
	stop, overtaken, interrupt := make(chan struct{}), make(chan bool), stmt.Interrupter()
	go func() {
		ok := overtakes(stop)
		if ok {
			interrupt()
		}
		overtaken <- ok
	}()
	err = stmt.Peek()
	close(stop)
	again := <-overtaken
	if !again && err == nil {
		return outcome{rows: rows}, nil
	}
	if _ = rows.Close(); !again {
		return outcome{}, err
	}
	if err := e.decide(); err != nil || !e.ready {
		return outcome{}, err
	}
	return e.read()
}

// overtaker returns a function that waits for the background, and reports whether
// it has brought an index that pays. That uses nothing of the connection.
func (e *execution) overtaker() func(stop <-chan struct{}) bool {
	i := slices.IndexFunc(e.plan.sites, func(s *site) bool { return s.useless == "" })
	if i < 0 || e.plan.opaque {
		return nil
	}
	s, limit := e.plan.sites[i], e.session.pool.MemoryLimit
	await := s.reader.Loading()
	filter, err := s.filter.filter(&e.binder)
	if await == nil || err != nil {
		return nil
	}
	pays := func(v *visibility.Version) bool {
		return v != nil && (s.form >= weighted || rowset.New(v, filter).Estimate() <= s.maxRows(v.Rows(), limit))
	}
	return func(stop <-chan struct{}) bool { return pays(await(stop)) }
}

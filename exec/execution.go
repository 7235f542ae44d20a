package exec

import (
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/rowset"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/visibility"
)

// execution is a plan in one snapshot, with one set of arguments.
type execution struct {
	*call
	binder
	session *Session
	plan    *plan
	pinned  []string

	active siteSet
	uses   []use
	// ready says that some index was loaded, whether or not it is used.
	ready bool
	// budget is what SQLite's own plan may spend first, if it is to be tried.
	budget int
}

// use is what an execution has made of one site.
type use struct {
	version    *visibility.Version
	filter     *rowset.Filter
	set        *rowset.Set
	passedOver string
	opened     bool
}

func (e *execution) start(v *variant, budget int) (*heap.Stmt, error) {
	stmt, err := v.take(e.conn)
	if err != nil {
		return nil, err
	}
	if err := stmt.Start(e.ctx, e.binder.args, budget); err != nil {
		v.put(stmt)
		return nil, err
	}
	stmt.Sets = e
	return stmt, nil
}

func (e *execution) read() (outcome, error) {
	if rows, err := e.try(); err != nil || rows != nil {
		return outcome{rows: rows}, err
	}
	if !e.ready {
		return outcome{}, nil
	}
	e.countSearches()
	for i, s := range e.plan.sites {
		if s.form == counted && e.active&s.bit() != 0 {
			n, err := e.uses[i].set.Count(e.ctx)
			return outcome{rows: heap.HeldRows(e.plan.shape, value.Int(int64(n)))}, err
		}
	}
	rows, stmt, err := e.open()
	if err != nil {
		return outcome{}, err
	}
	if err := stmt.Peek(); err != nil { // From here on the statement holds the snapshot itself.
		_ = rows.Close()
		return outcome{}, err
	}
	if !e.plan.opaque {
		stmt.AllowReadAhead()
	}
	return outcome{rows: rows}, nil
}

// open starts the variant with the active sites. Should SQLite reject that, as
// it does when the rewrite takes it past a limit, the statement runs without them.
func (e *execution) open() (*heap.Rows, *heap.Stmt, error) {
	v := e.plan.variant(e.active)
	stmt, err := e.start(v, 0)
	if err != nil && e.active != 0 && len(e.plan.hints) == 0 {
		v = e.plan.variant(0)
		stmt, err = e.start(v, 0)
	}
	if err != nil {
		return nil, nil, err
	}
	return stmt.Rows(e.plan.shape, func() { v.put(stmt) }), stmt, nil
}

func (e *execution) countSearches() {
	for _, s := range e.plan.sites {
		if e.active&s.bit() == 0 {
			continue
		}
		if s.searches == nil {
			for _, index := range s.indexes() {
				s.searches = append(s.searches, s.reader.Searches(index))
			}
		}
		for _, counter := range s.searches {
			counter.Add(1)
		}
	}
}

// Open implements heap.RowSets.
func (e *execution) Open(number int, descending bool) heap.RowReader {
	s, u := e.plan.sites[number], &e.uses[number]
	switch {
	case s.form == weighted:
		return u.set.Groups(e.ctx, s.group)
	case s.withoutRowid:
		return u.set.Unordered(e.ctx)
	case u.opened && s.stopsEarly:
		u.set = rowset.New(u.version, u.filter)
	}
	u.opened = true
	return u.set.Ordered(e.ctx, descending, s.stopsEarly)
}

// Key implements heap.RowSets.
func (e *execution) Key(number int, id int64) []byte { return e.uses[number].set.Key(id) }

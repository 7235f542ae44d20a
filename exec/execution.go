package exec

import (
	"slices"

	"github.com/mattn/go-sqlite3"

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
	estimate   int // 0 if there was no need of one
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
		return e.scanWhileLoading()
	}
	e.countSearches()
	for i, s := range e.plan.sites {
		if s.form == counted && e.active&s.bit() != 0 {
			n, err := e.uses[i].set.Count(e.ctx)
			return outcome{rows: heap.HeldRows(e.plan.shape, value.Int(int64(n)))}, err
		}
	}
	rows, err := e.fetch()
	if heap.Code(err) == sqlite3.ErrError && e.mayRunAgain() {
		e.passOverAll("")
		rows, err = e.fetch()
	}
	if err != nil {
		return outcome{}, err
	}
	return outcome{rows: rows}, nil
}

// fetch runs the statement as far as its first row, from where it holds the
// snapshot itself.
//
// Where SQLite's own plan narrows by a b-tree, an expression may fail on a row that
// only ours meets. Such a statement runs to its end, so that it can still be run again.
func (e *execution) fetch() (*heap.Rows, error) {
	rows, stmt, err := e.open()
	if err != nil {
		return nil, err
	}
	if e.plan.fallible && e.mayRunAgain() && slices.ContainsFunc(e.plan.sites, func(s *site) bool { return s.contested }) {
		err = rows.Drain()
	} else {
		if !e.plan.opaque && !e.session.settings().collates {
			stmt.AllowReadAhead()
		}
		err = stmt.Peek()
	}
	if err != nil {
		_ = rows.Close()
		return nil, err
	}
	return rows, nil
}

// mayRunAgain reports whether SQLite's own plan can take over after a failure.
func (e *execution) mayRunAgain() bool {
	return e.active != 0 && !e.plan.opaque && len(e.plan.hints) == 0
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
	// Its caller may want only the first rows of a large set, with no LIMIT to say so.
	lazy := s.stopsEarly || s.form == driving && u.estimate > largeSet
	switch {
	case s.form == weighted:
		return u.set.Groups(e.ctx, s.group)
	case s.withoutRowid:
		return u.set.Unordered(e.ctx)
	case u.opened && lazy:
		u.set = rowset.New(u.version, u.filter)
	}
	u.opened = true
	return u.set.Ordered(e.ctx, descending, lazy)
}

// Key implements heap.RowSets.
func (e *execution) Key(number int, id int64) []byte { return e.uses[number].set.Key(id) }

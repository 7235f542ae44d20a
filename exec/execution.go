package exec

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/aggregate"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/plan"
	"github.com/biscuitsql/biscuitsql/internal/rowset"
	"github.com/biscuitsql/biscuitsql/sql"
	"github.com/biscuitsql/biscuitsql/visibility"
)

// execution is a plan in one snapshot, with one set of arguments.
type execution struct {
	*call
	session *Session
	conn    *heap.Conn
	plan    *preparedPlan
	binder  binder
	pinned  []string

	active plan.PathSet
	uses   []use
	// ready says that some index was loaded, whether or not it is used.
	ready bool
	// budget is what SQLite's own plan may spend first, if it is to be tried.
	budget int
	// quick has the rows, if tryAgain has found them. Nothing else is then decided.
	quick *heap.Rows
	// probing is the path whose set SQLite's own plan tested, if that gave the rows.
	probing *plan.Path
	// groups is what has been computed for a Grouped path.
	groups *aggregate.Result
	// tally is what has been counted for a Tallied path.
	tally *tally
}

// use is what an execution has made of one access path.
type use struct {
	reader     *visibility.Reader
	version    *visibility.Version
	filter     *rowset.Filter
	set        *rowset.Set
	estimate   plan.Estimate // zero if there was no need of one
	passedOver string
	// ranker has picked its rows from ranked. Both outlast a page that is given up.
	ranker  method.Ranker
	ranked  *rowset.Set
	opened  bool
	queries []query
	window  window // of a Covered path

	// page is set if the rows are to be ranked, and unranked says why they are not.
	page           *page
	unranked       string
	unrankedFilter *rowset.Filter
}

func (u *use) setFilter(path *plan.Path, filter *rowset.Filter) {
	u.filter, u.set, u.opened = filter, rowset.New(u.version, filter), false
	if path.Nullable && filter.PassesAll() {
		u.passedOver = cmp.Or(u.passedOver, "an outer join's row of NULLs may match")
	}
}

// begin pins the snapshot and decides on each path. It returns nil if the
// statement should run as it is written.
func (s *Session) begin(c *call) (*execution, error) {
	e := &execution{call: c, session: s, conn: s.conn}
	if ok, err := e.setUp(); !ok || err != nil {
		e.unpin()
		return nil, err
	}
	return e, nil
}

func (e *execution) setUp() (ok bool, err error) {
	if err := e.pin(); err != nil {
		return false, onlyIfBusy(err)
	}
	if e.plan.Refusal != nil || len(e.plan.Paths) == 0 && !e.plan.NeedsEngine() {
		return false, e.plan.Refusal
	}
	e.binder.host = host{e.conn, e.session.pool.Locale, e.session.pragmas}
	e.binder.args, ok = numberArguments(e.args, e.st.Params, e.plan.Params)
	if !ok {
		if e.plan.IsHinted() && len(e.args) < e.st.Params {
			err = fmt.Errorf("not enough args to execute query: want %d got %d", e.st.Params, len(e.args))
		}
		return false, err
	}
	if e.st.Kind == sql.Read {
		copyBlobs(e.binder.args)
	}
	e.quick = e.tryAgain()
	if e.quick != nil {
		return true, nil
	}
	return true, e.decide()
}

// pin holds every database that the plan rests on. Doing so may show that it is
// stale, and the new plan may rest on others.
func (e *execution) pin() (err error) {
	for e.plan == nil || e.plan.generation != e.conn.Generation() {
		e.plan, err = e.session.planFor(e.call)
		if err != nil {
			return err
		}
		for _, schema := range e.plan.Consulted {
			if slices.Contains(e.pinned, schema) {
				continue
			}
			if err := e.conn.Pin(schema); err != nil {
				return err
			}
			e.pinned = append(e.pinned, schema)
		}
	}
	return nil
}

func (e *execution) unpin() {
	for _, schema := range e.pinned {
		e.conn.Unpin(schema)
	}
	e.pinned = nil
}

// effects are those of a SELECT as it is written. A write allows nothing.
func (e *execution) effects() heap.Effects {
	if e.st.Kind == sql.Write {
		return heap.Effects{}
	}
	return e.plan.rewrite(0).effectsOn(e.conn)
}

func (e *execution) start(c *compiled, budget int) (*heap.Stmt, error) {
	stmt, err := c.take(e.conn)
	if err != nil {
		return nil, err
	}
	if err := stmt.Start(e.ctx, e.binder.args, budget); err != nil {
		c.put(stmt)
		return nil, err
	}
	stmt.Sets = e
	return stmt, nil
}

// open starts the rewrite with the active paths. Should SQLite reject that, as
// it does when the rewrite takes it past a limit, the statement runs without them.
func (e *execution) open() (*heap.Rows, *heap.Stmt, error) {
	c := e.plan.rewrite(e.active)
	stmt, err := e.start(c, 0)
	if err != nil && e.active != 0 && !e.plan.IsHinted() {
		c = e.plan.rewrite(0)
		stmt, err = e.start(c, 0)
	}
	if err != nil {
		return nil, nil, err
	}
	return stmt.Rows(e.plan.shape, func() { c.put(stmt) }), stmt, nil
}

func (e *execution) countSearches() {
	for i, path := range e.plan.Paths {
		if !e.active.Has(path) {
			continue
		}
		for _, index := range path.Indexes {
			e.uses[i].reader.Searches(index.Name).Add(1)
		}
	}
}

// Open implements heap.RowSets.
func (e *execution) Open(number int, descending bool) heap.RowReader {
	path, u := e.plan.Paths[number], &e.uses[number]
	// Its caller may want only the first rows of a large set, with no LIMIT to say so.
	lazy := path.StopsEarly || path.Strategy == plan.Driving && u.estimate.IsLarge()
	switch {
	case path.Strategy == plan.Grouped:
		return newGroupReader(path.Groups, e.groups)
	case path.Strategy == plan.Tallied:
		return &tallyReader{counts: e.tally.counts}
	case path.Table.Heap.WithoutRowid:
		return u.set.Unordered(e.ctx)
	case u.opened && lazy:
		u.set = rowset.New(u.version, u.filter)
	}
	u.opened = true
	rowids := u.set.Ordered(e.ctx, descending, lazy)
	if path.Strategy == plan.Driving {
		return e.conn.Rehearsed(path.Table.Heap, rowids)
	}
	return rowids
}

// Has implements heap.RowSets.
func (e *execution) Has(number int, rowid int64) (bool, error) {
	return e.uses[number].set.Has(e.ctx, rowid)
}

// Key implements heap.RowSets.
func (e *execution) Key(number int, id int64) []byte {
	if e.plan.Paths[number].Strategy == plan.Tallied {
		return e.tally.values.At(int(id))
	}
	return e.uses[number].set.Key(id)
}

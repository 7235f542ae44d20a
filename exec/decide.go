package exec

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/inspect"
	"github.com/biscuitsql/biscuitsql/internal/plan"
	"github.com/biscuitsql/biscuitsql/internal/rowset"
	"github.com/biscuitsql/biscuitsql/sql"
	"github.com/biscuitsql/biscuitsql/visibility"
)

// decide binds each path, and picks those that pay or are worth a trial.
func (e *execution) decide() error {
	e.uses = make([]use, len(e.plan.Paths))
	surelyPays := false
	for i, path := range e.plan.Paths {
		u := &e.uses[i]
		if err := e.bindPath(path, u); err != nil {
			return err
		}
		if u.passedOver != "" {
			continue
		}
		budget := e.weigh(path, u)
		if u.passedOver == "" {
			e.active |= path.Bit()
			e.budget += budget
			surelyPays = surelyPays || budget == 0
		}
	}
	if surelyPays {
		e.budget = 0
	}
	e.noteForm()
	return nil
}

func (e *execution) bindPath(path *plan.Path, u *use) (err error) {
	u.passedOver = path.Unused
	if u.passedOver != "" {
		return nil
	}
	if err := e.load(path, u); err != nil || u.version == nil {
		return err
	}
	e.ready = true
	u.filter, err = e.binder.bind(path.Predicate)
	if err != nil {
		u.passedOver = err.Error() // SQLite raises the error, if it is one.
		return nil
	}
	u.set = rowset.New(u.version, u.filter)
	return nil
}

// load gets the path's indexes as of the snapshot. Only a hint waits for them.
func (e *execution) load(path *plan.Path, u *use) (err error) {
	u.reader = e.session.schemas.Reader(path.Table.Heap.Schema, path.Table)
	if path.Forced != nil {
		u.version, err = u.reader.Await(e.ctx, path.Indexes)
		if err != nil {
			return inspect.NotLoaded(path.Forced.Name, err)
		}
		return nil
	}
	u.version, _ = u.reader.Current(e.ctx, path.Indexes) // The state tells of an error.
	if u.version == nil {
		u.passedOver = "its state is " + inspect.State(u.reader, nil, path.Indexes...)
		return e.ctx.Err()
	}
	return nil
}

func estimateOf(set *rowset.Set, v *visibility.Version) plan.Estimate {
	return plan.Estimate{Rows: set.Estimate(), TableRows: v.Rows(), RowBytes: set.RowBytes(), SearchBytes: set.Cost()}
}

// weigh passes over a set that is too large. For one that may or may not pay, it
// returns the budget of a trial.
func (e *execution) weigh(path *plan.Path, u *use) (budget int) {
	if path.Forced != nil || path.AlwaysPays() {
		return 0
	}
	u.estimate = estimateOf(u.set, u.version)
	tooMany := u.estimate.Rows > path.MaxRows(u.estimate, e.session.pool.MemoryLimit)
	switch {
	case tooMany, path.NeedsTrial && u.estimate.Rows > plan.MaxUntried && e.trial() == nil:
		u.passedOver = fmt.Sprintf("~%d of %d rows match", u.estimate.Rows, u.estimate.TableRows)
	case path.NeedsTrial && e.trial() != nil:
		return u.estimate.TrialBudget()
	}
	return 0
}

// noteForm lets the next SELECT of this form try SQLite's plan before any other.
func (e *execution) noteForm() {
	if e.st.Kind != sql.Read || e.st.Params > 0 || e.st.hasRun || !slices.Equal(e.plan.Reads, []string{"main"}) {
		return
	}
	e.st.hasRun = true
	for i, path := range e.plan.Paths {
		if set := e.uses[i].set; set != nil && (path.NeedsTrial || path.StopsEarly) {
			e.session.rememberForm(e.st, plan.Estimate{RowBytes: set.RowBytes()}.PageBudget())
		}
	}
}

func (e *execution) passOverAll(reason string) {
	e.active = 0
	for i := range e.uses {
		e.uses[i].passedOver = cmp.Or(e.uses[i].passedOver, reason)
	}
}

// trial returns what shows the cost of SQLite's own plan, or nil if there is
// nothing that may be started and then stopped.
func (e *execution) trial() *compiled {
	own := e.plan.rewrite(0)
	if e.st.Kind == sql.Write {
		if e.plan.Paths[0].Trial == "" {
			return nil
		}
		own = e.plan.query(e.plan.Paths[0].Trial)
	}
	if !own.effectsOn(e.conn).Pure {
		return nil
	}
	return own
}

// try runs SQLite's own plan within the budget. If that is enough it returns the
// rows, for a SELECT, and no path is used.
func (e *execution) try() (*heap.Rows, error) {
	if e.budget == 0 {
		return nil, nil
	}
	own := e.trial()
	stmt, err := e.start(own, e.budget)
	if err != nil {
		return nil, err
	}
	rows := stmt.Rows(e.plan.shape, func() { own.put(stmt) })
	err = rows.Drain()
	if errors.Is(err, heap.ErrOverBudget) {
		return nil, nil
	}
	e.passOverAll("SQLite's own plan is quick")
	if err != nil && rows.IsEmpty() {
		return nil, err
	}
	return rows, nil
}

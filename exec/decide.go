package exec

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/inspect"
	"github.com/biscuitsql/biscuitsql/internal/plan"
	"github.com/biscuitsql/biscuitsql/internal/rowset"
	"github.com/biscuitsql/biscuitsql/sql"
	"github.com/biscuitsql/biscuitsql/visibility"
)

// standingBy is why a standby is passed over while it is not needed.
const standingBy = "another path does more"

// decide binds each path, and picks those that pay or are worth a trial.
func (e *execution) decide() error {
	if err := e.bindScorers(); err != nil {
		return err
	}
	e.uses = make([]use, len(e.plan.Paths))
	for i, path := range e.plan.Paths {
		// A standby follows the path that it stands by for.
		if path.StandsBy && e.uses[i-1].passedOver == "" {
			e.uses[i].passedOver = standingBy
			continue
		}
		if err := e.bindPath(path, &e.uses[i]); err != nil {
			return err
		}
	}
	e.weighAll()
	e.noteForm()
	return e.resolveDoubts()
}

func (e *execution) weighAll() {
	e.active, e.budget = 0, 0
	surelyPays := false
	for i, path := range e.plan.Paths {
		u := &e.uses[i]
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
	filter, err := e.binder.bind(path.Predicate)
	u.queries, e.binder.queries = e.binder.queries, nil
	if err != nil {
		u.passedOver = err.Error() // SQLite raises the error, if it is one.
		return nil
	}
	u.setFilter(path, filter)
	if err := e.alignScorers(path, u.version); err != nil {
		return err
	}
	if path.Ranking != nil {
		u.page, err = e.bindPage(path.Ranking)
	}
	if err != nil {
		u.unranked = err.Error()
	}
	if path.Cover != nil {
		e.bindCover(path.Cover, u)
	}
	return nil
}

// load gets the path's indexes as of the snapshot. Only a hint waits for them.
func (e *execution) load(path *plan.Path, u *use) (err error) {
	u.reader = e.session.schemas.Reader(path.Table.Heap.Schema, path.Table)
	u.version = e.scoredVersion(path.Indexes)
	if u.version != nil {
		return nil
	}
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
	if path.Strategy.OnlyCounts() {
		return e.weighCount(path, u)
	}
	if u.page != nil && len(u.queries) == 0 && !path.Ranking.IsWorthRanking(u.estimate, u.page.k) {
		u.page, u.unranked = nil, "few rows match"
	}
	if u.page != nil {
		u.estimate.Rows = min(u.estimate.Rows, u.page.k)
	}
	tooMany := u.estimate.Rows > path.MaxRows(u.estimate, e.session.pool.MemoryLimit)
	switch {
	case tooMany, path.NeedsTrial && u.estimate.Rows > plan.MaxUntried && e.trial() == nil:
		u.passedOver = fmt.Sprintf("~%d of %d rows match", u.estimate.Rows, u.estimate.TableRows)
	case !path.NeedsTrial || e.trial() == nil:
	case u.mayProbe(path):
		return u.estimate.SearchBudget()
	default:
		return u.estimate.TrialBudget()
	}
	return 0
}

// noteForm lets the next SELECT of this form try SQLite's plan before any other.
func (e *execution) noteForm() {
	if e.st.Kind != sql.Read || e.st.Params > 0 || e.st.hasRun || e.plan.NeedsEngine() || !slices.Equal(e.plan.Reads, []string{"main"}) {
		return
	}
	e.st.hasRun = true
	for i, path := range e.plan.Paths {
		u := &e.uses[i]
		if u.set == nil {
			continue
		}
		table := plan.Estimate{TableRows: u.version.Rows(), RowBytes: u.set.RowBytes()}
		if path.NeedsTrial || path.StopsEarly || table.IsSmallTable() {
			e.session.rememberForm(e.st, table.PageBudget())
		}
	}
}

func (e *execution) passOverAll(reason string) {
	e.active = 0
	for i := range e.uses {
		e.uses[i].passedOver = cmp.Or(e.uses[i].passedOver, reason)
	}
}

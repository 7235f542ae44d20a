package exec

import (
	"errors"
	"slices"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/plan"
	"github.com/biscuitsql/biscuitsql/sql"
)

// settle takes an execution from its estimates to the sets that it will read, with the
// cheap steps first. If one of them gives the whole result, it returns those rows.
func (e *execution) settle() (*heap.Rows, error) {
	if rows, err := e.try(); err != nil || rows != nil {
		return rows, err
	}
	if tried := e.budget; e.runQueries() {
		e.weighAll()
		if e.budget <= 2*tried {
			e.budget = 0
		}
		if rows, err := e.try(); err != nil || rows != nil {
			return rows, err
		}
	}
	switch changed, err := e.computeGroups(); {
	case err != nil:
		return nil, err
	case changed:
		return e.settle()
	}
	if err := e.rank(); err != nil {
		return nil, err
	}
	return e.probe()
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
	rows, spent, err := e.within(e.trial(), e.budget)
	if rows != nil || err != nil {
		e.passOverAll("SQLite's own plan is quick")
	}
	if rows != nil && e.st.Kind == sql.Read && !e.st.Explain && !e.plan.NeedsEngine() {
		widest := slices.MaxFunc(e.uses, func(a, b use) int { return a.estimate.RowBytes - b.estimate.RowBytes })
		e.plan.quickBudget = widest.estimate.QuickBudget(spent)
	}
	return rows, err
}

// tryAgain runs SQLite's own plan before anything is bound or estimated, if that plan was
// so quick last time that those steps would be noticed. It returns nil if it is not now.
func (e *execution) tryAgain() *heap.Rows {
	if e.plan.quickBudget == 0 {
		return nil
	}
	rows, _, _ := e.within(e.plan.rewrite(0), e.plan.quickBudget) // It is pure, so it can meet any error again.
	if rows == nil {
		e.plan.quickBudget = 0
	}
	return rows
}

// probe lets SQLite's own plan test the set, for as long as that may be quicker than
// fetching all of the set and sorting it.
func (e *execution) probe() (*heap.Rows, error) {
	for i, path := range e.plan.Paths {
		u := &e.uses[i]
		if e.active != path.Bit() || !u.mayProbe(path) || e.trial() == nil {
			continue
		}
		rows, _, err := e.within(e.plan.query(path.Probing), u.estimate.ProbingBudget())
		if rows != nil {
			e.probing = path
			e.countSearches()
		}
		return rows, err
	}
	return nil, nil
}

func (u *use) mayProbe(path *plan.Path) bool {
	return path.Probing != "" && path.Forced == nil && u.page == nil && !u.estimate.IsTrivial()
}

// within returns all the rows of a pure SELECT and the steps that they took, or nothing
// if they take more than the budget.
func (e *execution) within(c *compiled, budget int) (_ *heap.Rows, spent int, err error) {
	stmt, err := e.start(c, budget)
	if err != nil {
		return nil, 0, err
	}
	rows := stmt.Rows(e.plan.shape, func() { c.put(stmt) })
	switch err := rows.Drain(); {
	case errors.Is(err, heap.ErrOverBudget):
		return nil, 0, nil
	case err != nil && rows.IsEmpty():
		return nil, 0, err
	}
	return rows, budget - stmt.BudgetLeft(), nil
}

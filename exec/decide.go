package exec

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/rowset"
)

func (e *execution) decide() error {
	e.uses = make([]use, len(e.plan.sites))
	settled := false // by a site that is sure to pay
	for i, s := range e.plan.sites {
		u := &e.uses[i]
		if err := e.bindSite(s, u); err != nil {
			return err
		}
		if u.passedOver == "" {
			budget := e.weigh(s, u)
			e.budget, settled = e.budget+budget, settled || budget == 0 && u.passedOver == ""
		}
		if u.passedOver == "" {
			e.active |= s.bit()
		}
	}
	if settled {
		e.budget = 0
	}
	return nil
}

func (e *execution) bindSite(s *site, u *use) (err error) {
	if u.passedOver = s.useless; u.passedOver != "" {
		return nil
	}
	if s.forced != "" {
		if u.version, err = s.reader.Await(e.ctx); err != nil {
			return notLoaded(s.forced, err)
		}
	} else if u.version, _ = s.reader.Current(e.ctx); u.version == nil {
		u.passedOver = "its state is " + stateOf(s.reader, nil)
		return e.ctx.Err()
	}
	e.ready = true
	if u.filter, err = s.filter.filter(&e.binder); err != nil {
		u.passedOver = err.Error() // SQLite raises the error, if it is one.
		return nil
	}
	u.set = rowset.New(u.version, u.filter)
	return nil
}

// weigh passes over a set that is too large. For one that may or may not pay, it
// returns the budget of a trial.
func (e *execution) weigh(s *site, u *use) (budget int) {
	if s.forced != "" || s.form >= weighted || s.stopsEarly && s.exact && !s.contested {
		return 0
	}
	u.estimate = u.set.Estimate()
	estimate, rows := u.estimate, u.version.Rows()
	canTry := !e.plan.opaque && (e.plan.query.Target == nil || s.probe != nil)
	switch {
	case estimate > s.maxRows(rows, e.session.pool.MemoryLimit), s.contested && !canTry && estimate > maxUntried:
		u.passedOver = fmt.Sprintf("~%d of %d rows match", estimate, rows)
	case s.contested && canTry:
		return trialBudget(estimate, rows)
	}
	return 0
}

func (e *execution) passOverAll(reason string) {
	e.active = 0
	for i := range e.uses {
		e.uses[i].passedOver = cmp.Or(e.uses[i].passedOver, reason)
	}
}

// try runs SQLite's own plan within the budget. If that is enough it returns the
// rows, for a SELECT, and no site is used.
func (e *execution) try() (*heap.Rows, error) {
	if e.budget == 0 {
		return nil, nil
	}
	own := e.plan.variant(0)
	if e.plan.query.Target != nil {
		own = e.plan.sites[0].probe
	}
	stmt, err := e.start(own, e.budget)
	if err != nil {
		return nil, err
	}
	shape := e.plan.shape
	if e.plan.query.Target != nil {
		shape = stmt.Shape()
	}
	rows := stmt.Rows(shape, func() { own.put(stmt) })
	if err = rows.Drain(); errors.Is(err, heap.ErrOverBudget) {
		return nil, nil
	}
	e.passOverAll("SQLite's own plan is quick")
	if err != nil && rows.IsEmpty() {
		return nil, err
	}
	return rows, nil
}

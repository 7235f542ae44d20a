package exec

import (
	"errors"
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/plan"
)

var errDoubts = errors.New("some values need a recheck")

// resolveDoubts changes to the plan that rechecks every row, if a search that is
// normally exact has met values that it cannot judge.
func (e *execution) resolveDoubts() error {
	if !e.plan.MayDoubt || !slices.ContainsFunc(e.uses, func(u use) bool { return u.set != nil && u.set.HasDoubts() }) {
		return nil
	}
	if e.plan.rechecking == nil {
		e.plan.rechecking = e.session.recheckingPlan(e.call)
	}
	p := e.plan.rechecking
	if p.generation != e.conn.Generation() || p.Refusal != nil || !p.IsUseful() {
		e.passOverAll(errDoubts.Error())
		e.budget = 0
		return nil
	}
	e.plan = p
	return e.decide()
}

// recheckingPlan has no path if it cannot be made.
func (s *Session) recheckingPlan(c *call) *preparedPlan {
	p, err := s.newPlan(c, plan.MakeRechecking)
	if err != nil {
		return &preparedPlan{Plan: plan.None(p.Written)}
	}
	return p
}

package exec

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/sql"
)

// A program that writes its values into the text sends no statement twice, and
// most of its SELECTs take less time than planning them would. So a new one that
// has no pattern gets a sketch: a plan with no sites, to try SQLite's own.

// sketchBudget is enough for a page of rows, in steps of SQLite's virtual machine.
const sketchBudget = 1000

func (st *Statement) wantsSketch() bool {
	return st.Kind == sql.Read && st.Params == 0 && !st.Searches && !st.Explain && !st.sketched
}

// sketch reports whether the plan is finished as one.
func (p *planner) sketch() bool {
	for _, reader := range p.tables {
		if slices.ContainsFunc(reader.Table().Watched, func(key string) bool { return p.query.All.Mentions(key) > 0 }) {
			p.noteEffects()
			p.isSketch = !p.opaque && p.describe()
			break
		}
	}
	return p.isSketch
}

// trySketch has no outcome if the statement needs a real plan.
func (s *Session) trySketch(c *call) (outcome, error) {
	e := &execution{call: c, session: s, binder: binder{conn: s.conn}, budget: sketchBudget}
	defer func() {
		e.unpin()
		c.st.sketched = true
		c.st.dropPlan()
	}()
	if err := e.pin(); err != nil || !e.plan.isSketch {
		return outcome{}, onlyIfBusy(err)
	}
	rows, err := e.try()
	if rows == nil {
		return outcome{}, err
	}
	return outcome{rows: rows}, nil
}

package exec

import (
	"cmp"
	"strings"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/plan"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// explain answers EXPLAIN QUERY PLAN. It decides as an execution would, trial
// included, and shows SQLite's plan for the rewrite that would run.
func (e *execution) explain() (outcome, error) {
	_, _ = e.try() // A statement that fails has a plan all the same.
	lines, err := plan.Explain(e.conn, e.plan.Render(e.active), e.binder.args)
	if err != nil && e.active != 0 && !e.plan.IsHinted() { // as in open
		e.passOverAll(plan.Rejected(err))
		lines, err = plan.Explain(e.conn, e.plan.Written, e.binder.args)
	}
	if err != nil {
		return outcome{}, err
	}
	for i, path := range e.plan.Paths {
		if e.active.Has(path) {
			lines = describe(lines, path, &e.uses[i])
			continue
		}
		for _, index := range path.Indexes {
			lines = appendLine(lines, plan.Name(index)+" PASSED OVER: "+e.uses[i].passedOver)
		}
	}
	return outcome{rows: planRows(lines)}, nil
}

func planRows(lines plan.SQLitePlan) *heap.Rows {
	shape := &heap.Shape{}
	for _, name := range []string{"id", "parent", "notused", "detail"} {
		shape.Add(name, "")
	}
	var values []value.Value
	for _, line := range lines {
		values = append(values, value.Int(line.ID), value.Int(line.Parent), value.Int(0), value.String(line.Detail))
	}
	return heap.HeldRows(shape, values...)
}

func appendLine(lines plan.SQLitePlan, detail string) plan.SQLitePlan {
	var last int64
	for _, line := range lines {
		last = max(last, line.ID)
	}
	return append(lines, plan.Line{ID: last + 1, Detail: detail})
}

// describe puts the path's filter in place of the line that reads its set.
func describe(lines plan.SQLitePlan, path *plan.Path, u *use) plan.SQLitePlan {
	if path.Predicate.IsAll() {
		u.filter.Label = "USING " + plan.Name(cmp.Or(path.Forced, path.Indexes[0]))
	}
	detail := path.Label + " " + u.filter.Describe(u.version)
	switch {
	case path.Strategy == plan.Counted:
		return plan.SQLitePlan{{ID: 1, Detail: "COUNT " + detail}}
	case path.GroupBy != nil:
		detail = "COUNT " + detail + ", GROUPED USING " + plan.Name(path.GroupBy.Index)
	case path.Strategy == plan.Grouped:
		detail = "COUNT " + detail
	default:
		detail = "SEARCH " + detail
	}
	for i, line := range lines {
		if strings.HasPrefix(line.Detail, "SCAN "+heap.RowSetLabel(path.Number)+" ") {
			lines[i].Detail = detail
		}
	}
	return lines
}

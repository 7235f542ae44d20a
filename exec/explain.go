package exec

import (
	"cmp"
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// explain answers EXPLAIN QUERY PLAN. It decides as an execution would, trial
// included, and shows SQLite's plan for the variant that would run.
func (e *execution) explain() (outcome, error) {
	_, _ = e.try() // A statement that fails has a plan all the same.
	lines, err := explain(e.conn, e.plan.variant(e.active).text, e.binder.args)
	if err != nil && e.active != 0 && len(e.plan.hints) == 0 { // as in open
		e.passOverAll(rejected(err))
		lines, err = explain(e.conn, e.plan.written, e.binder.args)
	}
	if err != nil {
		return outcome{}, err
	}
	for i, s := range e.plan.sites {
		if e.active&s.bit() != 0 {
			lines = e.describe(lines, s, &e.uses[i])
			continue
		}
		for _, name := range s.indexes() {
			detail := s.method(name) + " INDEX " + name + " PASSED OVER: " + e.uses[i].passedOver
			lines = append(lines, planLine{id: lines.nextID(), detail: detail})
		}
	}
	shape := &heap.Shape{}
	for _, name := range []string{"id", "parent", "notused", "detail"} {
		shape.Add(name, "")
	}
	var values []value.Value
	for _, line := range lines {
		values = append(values, value.Int(line.id), value.Int(line.parent), value.Int(0), value.String(line.detail))
	}
	return outcome{rows: heap.HeldRows(shape, values...)}, nil
}

func rejected(err error) string { return "SQLite rejects the rewrite: " + err.Error() }

func (plan sqlitePlan) nextID() (id int64) {
	for _, line := range plan {
		id = max(id, line.id)
	}
	return id + 1
}

func (s *site) method(index string) string {
	i := slices.IndexFunc(s.table().Indexes, func(other *catalog.Index) bool { return other.Name == index })
	return strings.ToUpper(s.table().Indexes[i].Method)
}

// describe puts the site's filter in place of the line that reads its set.
func (e *execution) describe(lines sqlitePlan, s *site, u *use) sqlitePlan {
	using := func(index string) string { return "USING " + s.method(index) + " INDEX " + index }
	if s.filter.isAll() {
		u.filter.Label = using(cmp.Or(s.forced, s.indexes()[0]))
	}
	detail := s.source.Label + " " + u.filter.Describe(u.version)
	switch {
	case s.form == counted:
		return sqlitePlan{{id: 1, detail: "COUNT " + detail}}
	case s.group >= 0:
		detail = "COUNT " + detail + ", GROUPED " + using(s.indexes()[0])
	case s.form == weighted:
		detail = "COUNT " + detail
	default:
		detail = "SEARCH " + detail
	}
	for i, line := range lines {
		if strings.HasPrefix(line.detail, "SCAN "+heap.RowSetLabel(s.number)+" ") {
			lines[i].detail = detail
		}
	}
	return lines
}

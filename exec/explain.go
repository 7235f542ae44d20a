package exec

import (
	"cmp"
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/plan"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// explain answers EXPLAIN QUERY PLAN. It decides as an execution would, trial
// included, and shows SQLite's plan for the rewrite that would run.
func (e *execution) explain() (outcome, error) {
	if _, err := e.settle(); err != nil {
		e.passOverAll(err.Error()) // A statement that fails has a plan all the same.
	}
	text := e.plan.Render(e.active)
	if e.probing != nil {
		text = e.probing.Probing
	}
	lines, err := plan.Explain(e.conn, text, e.binder.args)
	if err != nil && e.active != 0 && !e.plan.IsHinted() { // as in open
		e.passOverAll(plan.Rejected(err))
		lines, err = plan.Explain(e.conn, e.plan.Written, e.binder.args)
	}
	if err != nil && !e.plan.IsHinted() && !e.plan.NeedsEngine() {
		return outcome{}, nil // go-sqlite3 has the error.
	}
	if err != nil {
		return outcome{}, err
	}
	for i, path := range e.plan.Paths {
		u := &e.uses[i]
		switch {
		case e.probing == path:
			lines = appendLine(lines, "PROBE "+describeSet(path, u))
		case e.active.Has(path):
			lines = describe(lines, path, u)
		}
		for _, index := range path.Indexes {
			if reason := e.whyPassedOver(path, index); reason != "" {
				lines = appendLine(lines, plan.Name(index)+" PASSED OVER: "+reason)
			}
		}
	}
	return outcome{rows: planRows(withNotes(lines, plan.Notes(e.conn, e.session.schemas, sql.Explained(e.st.Text))))}, nil
}

// explainScan answers EXPLAIN QUERY PLAN for a statement that has no path, if there
// is something to say about that. Otherwise it has no outcome.
func (s *Session) explainScan(c *call) outcome {
	if !c.st.Explain {
		return outcome{}
	}
	text := sql.Explained(c.st.Text)
	notes := plan.Notes(s.conn, s.schemas, text)
	args, ok := numberArguments(c.args, c.st.Params, sql.ParseExpr(text).Params())
	if notes == nil || !ok {
		return outcome{}
	}
	lines, err := plan.Explain(s.conn, text, args)
	if err != nil {
		return outcome{}
	}
	return outcome{rows: planRows(withNotes(lines, notes))}
}

func withNotes(lines plan.SQLitePlan, notes []plan.Note) plan.SQLitePlan {
	for _, note := range notes {
		lines = appendLine(lines, "NO INDEX FOR "+note.Term+": "+note.Cure)
	}
	return lines
}

// whyPassedOver returns "" for an index that is used.
func (e *execution) whyPassedOver(path *plan.Path, index *catalog.Index) string {
	u := &e.uses[path.Number]
	switch {
	case u.passedOver == standingBy, path.Cover != nil && path.Standby != nil:
		return "" // The other path of the two tells.
	case path.Standby != nil && e.uses[path.Standby.Number].passedOver != standingBy && slices.Contains(path.Standby.Indexes, index):
		return "" // Its standby has taken the index over.
	case u.unranked != "" && path.Ranking.Uses(index) && (!e.active.Has(path) || !path.FiltersBy(index)):
		return u.unranked
	case !e.active.Has(path):
		return u.passedOver
	}
	return ""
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

// describeSet says what picks a path's rows.
func describeSet(path *plan.Path, u *use) string {
	filter, ranking := u.describeRanking(path)
	if path.Predicate.IsAll() && ranking != "" {
		return path.Label + " " + ranking
	}
	if path.Predicate.IsAll() {
		filter.Label = "USING " + plan.Name(cmp.Or(path.Forced, path.Indexes[0]))
	}
	detail := path.Label + " " + filter.Describe(u.version)
	if ranking != "" {
		detail += ", " + ranking
	}
	if rules := path.Rules(); rules != nil {
		detail += " [" + strings.Join(rules, ", ") + "]"
	}
	return detail
}

// describe puts the path's filter in place of the line that reads its set.
func describe(lines plan.SQLitePlan, path *plan.Path, u *use) plan.SQLitePlan {
	detail := describeSet(path, u)
	switch {
	case path.Strategy == plan.Counted:
		return plan.SQLitePlan{{ID: 1, Detail: "COUNT " + detail}}
	case path.Strategy == plan.Covered:
		return plan.SQLitePlan{{ID: 1, Detail: "SEARCH " + describeValues(path, detail, path.Cover.Describe())}}
	case path.Strategy == plan.Tallied:
		detail = "COUNT " + describeValues(path, detail, []string{"ELEMENTS USING " + plan.Name(path.Tally.Column.Index)})
	case path.Strategy == plan.Grouped && path.Groups.OnlyCounts():
		detail = "COUNT " + describeValues(path, detail, path.Groups.Describe())
	case path.Strategy == plan.Grouped:
		detail = "AGGREGATE " + describeValues(path, detail, path.Groups.Describe())
	default:
		detail = "SEARCH " + detail
	}
	for i, line := range lines {
		if line.ReadsSet(path.Number) {
			lines[i].Detail = detail
		}
	}
	return lines
}

// describeValues adds what gives a path its values to what picks its rows.
func describeValues(path *plan.Path, set string, values []string) string {
	if path.Predicate.IsAll() && len(values) > 0 {
		return path.Label + " " + strings.Join(values, ", ")
	}
	return strings.Join(append([]string{set}, values...), ", ")
}

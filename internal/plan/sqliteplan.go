package plan

import (
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Line is a row of EXPLAIN QUERY PLAN.
type Line struct {
	ID, Parent int64
	Detail     string
}

// SQLitePlan is how SQLite would run a statement.
type SQLitePlan []Line

// Explain asks SQLite for its plan.
func Explain(conn *heap.Conn, text string, args []value.Value) (plan SQLitePlan, err error) {
	err = conn.QueryOnce("EXPLAIN QUERY PLAN "+sql.ParseExpr(text).Text(), args, func(row []value.Value) error {
		plan = append(plan, Line{row[0].Int, row[1].Int, row[3].String()})
		return nil
	})
	return plan, err
}

// access returns how a line reads the source, such as "SCAN" or "SEARCH USING
// INDEX x (a=?)", or "" if the line is about something else.
func (l Line) access(source *sql.Source) string {
	verb, rest, _ := strings.Cut(l.Detail+" ", " ")
	for _, name := range []string{source.Label + " ", source.Schema + "." + source.Label + " "} {
		if l.isLoop() && len(rest) >= len(name) && sql.SameName(rest[:len(name)], name) {
			return strings.TrimSpace(verb + " " + rest[len(name):])
		}
	}
	return ""
}

func (l Line) isLoop() bool {
	return strings.HasPrefix(l.Detail, "SCAN ") || strings.HasPrefix(l.Detail, "SEARCH ")
}

// repeats reports whether line i may run many times: inside another loop, or for
// each row of an outer query.
func (plan SQLitePlan) repeats(i int) bool {
	line := plan[i]
	if slices.ContainsFunc(plan[:i], func(l Line) bool { return l.Parent == line.Parent && l.isLoop() }) {
		return true
	}
	for parent := line.Parent; parent != 0; {
		j := slices.IndexFunc(plan, func(l Line) bool { return l.ID == parent })
		if j < 0 || strings.HasPrefix(plan[j].Detail, "MATERIALIZE") {
			return false
		} else if strings.HasPrefix(plan[j].Detail, "CORRELATED") {
			return true
		}
		parent = plan[j].Parent
	}
	return false
}

func (plan SQLitePlan) count(test func(i int, line Line) bool) (n int) {
	for i, line := range plan {
		if test(i, line) {
			n++
		}
	}
	return n
}

func (plan SQLitePlan) repeatedScans() int {
	return plan.count(func(i int, l Line) bool { return strings.HasPrefix(l.Detail, "SCAN ") && plan.repeats(i) })
}

// scans reports whether the plan reads all of the source wherever it reads it.
func (plan SQLitePlan) scans(source *sql.Source) bool {
	reads := func(verb string) int {
		return plan.count(func(_ int, l Line) bool { return strings.HasPrefix(l.access(source), verb) })
	}
	return reads("SCAN") > 0 && reads("SEARCH") == 0
}

// topAccess returns how the statement's own SELECT reads a source.
func (plan SQLitePlan) topAccess(source *sql.Source) string {
	if i := slices.IndexFunc(plan, func(l Line) bool { return plan.isTop(l) && l.access(source) != "" }); i >= 0 {
		return plan[i].access(source)
	}
	return ""
}

// isTop reports whether a line is of the statement's own SELECT, which SQLite
// moves into a co-routine for each window.
func (plan SQLitePlan) isTop(line Line) bool {
	return line.Parent == 0 || slices.ContainsFunc(plan, func(l Line) bool {
		return l.ID == line.Parent && strings.HasPrefix(l.Detail, "CO-ROUTINE (subquery-") && plan.isTop(l)
	})
}

func (plan SQLitePlan) sorts() bool { return plan.has("USE TEMP B-TREE FOR ORDER BY") }

// has looks for a step of the statement's own SELECT.
func (plan SQLitePlan) has(detail string) bool {
	return slices.ContainsFunc(plan, func(l Line) bool { return plan.isTop(l) && l.Detail == detail })
}

// Rejected is the reason for leaving a path that takes a statement past one of SQLite's limits.
func Rejected(err error) string { return "SQLite rejects the rewrite: " + err.Error() }

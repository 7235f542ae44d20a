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

// alone renames, in both plans, the other sources that have the path's label. The
// path's is the one beside which its set is read, and it has the same place among
// them in SQLite's own plan. If that is in doubt, the plans stay as they are.
func alone(path *Path, own, with SQLitePlan) (SQLitePlan, SQLitePlan) {
	ours, theirs := with.linesOf(path.source), own.linesOf(path.source)
	if len(ours) < 2 || len(ours) != len(theirs) {
		return own, with
	}
	parent := with.readerOfSet(path.Number)
	beside := slices.DeleteFunc(slices.Clone(ours), func(i int) bool { return with[i].Parent != parent })
	if len(beside) != 1 {
		return own, with
	}
	own, with = slices.Clone(own), slices.Clone(with)
	for n := range ours {
		if ours[n] != beside[0] {
			own[theirs[n]].rename()
			with[ours[n]].rename()
		}
	}
	return own, with
}

func (l *Line) rename() {
	verb, _, _ := strings.Cut(l.Detail, " ")
	l.Detail = verb + " (another)"
}

func (plan SQLitePlan) linesOf(source *sql.Source) (places []int) {
	for i, line := range plan {
		if line.access(source) != "" {
			places = append(places, i)
		}
	}
	return places
}

// readerOfSet returns the parent of the subquery that lists a set, or -1.
func (plan SQLitePlan) readerOfSet(number int) int64 {
	for _, line := range plan {
		if !line.ReadsSet(number) {
			continue
		}
		if i := slices.IndexFunc(plan, func(l Line) bool { return l.ID == line.Parent }); i >= 0 {
			return plan[i].Parent
		}
	}
	return -1
}

// ReadsSet reports whether the line lists the set of the path with that number.
func (l Line) ReadsSet(number int) bool {
	return strings.HasPrefix(l.Detail, "SCAN "+heap.RowSetLabel(number)+" ")
}

package exec

import (
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// planLine is a row of EXPLAIN QUERY PLAN.
type planLine struct {
	id, parent int64
	detail     string
}

// sqlitePlan is how SQLite would run a statement.
type sqlitePlan []planLine

func explain(conn *heap.Conn, text string, args []value.Value) (plan sqlitePlan, err error) {
	err = conn.QueryOnce("EXPLAIN QUERY PLAN "+sql.ParseExpr(text).Text(), args, func(row []value.Value) error {
		plan = append(plan, planLine{row[0].Int, row[1].Int, row[3].String()})
		return nil
	})
	return plan, err
}

// access returns how a line reads the source, such as "SCAN" or "SEARCH USING
// INDEX x (a=?)", or "" if the line is about something else.
func (l planLine) access(source *sql.Source) string {
	verb, rest, _ := strings.Cut(l.detail+" ", " ")
	for _, name := range []string{source.Label + " ", source.Schema + "." + source.Label + " "} {
		if l.isLoop() && len(rest) >= len(name) && sql.SameName(rest[:len(name)], name) {
			return strings.TrimSpace(verb + " " + rest[len(name):])
		}
	}
	return ""
}

func (l planLine) isLoop() bool {
	return strings.HasPrefix(l.detail, "SCAN ") || strings.HasPrefix(l.detail, "SEARCH ")
}

// repeats reports whether line i may run many times: inside another loop, or for
// each row of an outer query.
func (plan sqlitePlan) repeats(i int) bool {
	line := plan[i]
	if slices.ContainsFunc(plan[:i], func(l planLine) bool { return l.parent == line.parent && l.isLoop() }) {
		return true
	}
	for parent := line.parent; parent != 0; {
		j := slices.IndexFunc(plan, func(l planLine) bool { return l.id == parent })
		if j < 0 || strings.HasPrefix(plan[j].detail, "MATERIALIZE") {
			return false
		} else if strings.HasPrefix(plan[j].detail, "CORRELATED") {
			return true
		}
		parent = plan[j].parent
	}
	return false
}

func (plan sqlitePlan) count(test func(i int, line planLine) bool) (n int) {
	for i, line := range plan {
		if test(i, line) {
			n++
		}
	}
	return n
}

func (plan sqlitePlan) repeatedScans() int {
	return plan.count(func(i int, l planLine) bool { return strings.HasPrefix(l.detail, "SCAN ") && plan.repeats(i) })
}

// scans reports whether the plan reads all of the source wherever it reads it.
func (plan sqlitePlan) scans(source *sql.Source) bool {
	reads := func(verb string) int {
		return plan.count(func(_ int, l planLine) bool { return strings.HasPrefix(l.access(source), verb) })
	}
	return reads("SCAN") > 0 && reads("SEARCH") == 0
}

// weighSites compares each site with what SQLite would do without it.
func (p *planner) weighSites() {
	var own sqlitePlan
	for _, s := range p.sites {
		if s.useless != "" || s.form >= weighted && s.group < 0 {
			continue // Nothing that SQLite can do reads less than a count.
		}
		if own == nil {
			own, _ = explain(p.session.conn, p.variant(0).text, p.typicalArgs()) // An empty plan is contested.
		}
		switch {
		case s.form == weighted:
			p.keepGroupOrder(s, own)
			p.keepGroupSpelling(s, own)
		case s.form == driving:
			p.weighDriving(s, own)
		case s.forced == "":
			p.weighListed(s, own)
		}
		if s.withoutRowid && s.useless == "" && p.isWholeSelect(s.block) {
			p.keepOrder(s, own)
		}
	}
}

// isLookUp reports whether the clause sets a unique column equal to a constant.
func (p *planner) isLookUp(s *site) bool {
	if s.clause.Empty() {
		return false
	}
	return slices.ContainsFunc(p.tree(s.clause).Conjuncts(), func(c *sql.Condition) bool {
		if c.Op != sql.Equal || len(c.Values[0].Refs()) > 0 || c.Term.Has("collate") {
			return false
		}
		ref, ok := c.Subject.Column()
		return ok && mayMean(s.block, s.source, ref) && (ref.Table != "" || len(s.block.Sources) == 1) && s.table().Heap.IsUnique(ref.Column)
	})
}

func (p *planner) weighDriving(s *site, own sqlitePlan) {
	p.keepOrder(s, own)
	access := own.topAccess(s.source)
	limited := !s.block.Limit.Empty() && !own.sorts() && (p.isRowByRow(s.block) || s.block.Distinct || len(s.block.GroupBy) > 0)
	s.contested = !strings.HasPrefix(access, "SCAN") || limited && !s.stopsEarly
}

// weighListed looks at how SQLite would use the set. It takes every such set to
// have 25 rows, and so may put it, or a scan, where that would be repeated.
func (p *planner) weighListed(s *site, own sqlitePlan) {
	scans := own.scans(s.source)
	s.contested = !scans || p.query.All.Has("limit", "exists") ||
		slices.ContainsFunc(own, func(l planLine) bool { return strings.Contains(l.detail, "SCALAR SUBQUERY") })
	if s.source == p.query.Target && len(p.query.Blocks) == 1 && len(s.block.Sources) == 1 && !s.clause.Empty() {
		from := heap.Qualified(s.table().Heap.Schema, s.source.Name) + " AS " + sql.Quote(s.source.Label)
		s.probe = &variant{text: "SELECT count(*) FROM " + from + " WHERE " + s.clause.Numbered()}
		return
	}
	with, err := explain(p.session.conn, p.render(s.bit()), nil)
	repeated := func(plan sqlitePlan) int {
		return plan.count(func(i int, l planLine) bool { return l.access(s.source) != "" && plan.repeats(i) })
	}
	inner := repeated(with) > 0 && repeated(with) >= repeated(own)
	switch {
	case err != nil:
		s.useless = rejected(err)
	case with.repeatedScans() > own.repeatedScans():
		if !p.copyInstead(s, own) {
			s.useless = "another table would be scanned for each match"
		}
	case inner && own.count(func(i int, l planLine) bool { return mayReadAll(l.access(s.source)) && own.repeats(i) }) == 0:
		if !p.copyInstead(s, own) {
			s.useless = "the table is read by its join key"
		}
	}
}

// mayReadAll includes the bare SEARCH of a min() or max() that no b-tree serves.
func mayReadAll(access string) bool { return strings.HasPrefix(access, "SCAN") || access == "SEARCH" }

// copyInstead reports whether a site can have the form copied, and gives it that.
// The copy has no rowid, and its rows come in another order, which must not
// decide the value of a subquery.
func (p *planner) copyInstead(s *site, own sqlitePlan) bool {
	block := s.block
	anyOrder := len(block.Sources) > 1 || block.Exists || len(block.Results) == 1 && isRowCount(block.Results[0].Expr)
	shared := slices.ContainsFunc(p.sites, func(other *site) bool { return other != s && other.source == s.source && other.useless == "" })
	if !anyOrder || shared || s.withoutRowid || s.source == p.query.Target || mentionsRowid(p.query.All) {
		return false
	}
	s.form, s.contested, s.copies = copied, true, p.columnsNeeded(s)
	with, err := explain(p.session.conn, p.render(s.bit()), nil)
	return err == nil && with.repeatedScans() <= own.repeatedScans()
}

// columnsNeeded lists what a copy of the table must have. Another column may be
// large, or generated by an expression that fails.
func (p *planner) columnsNeeded(s *site) string {
	starred := func(r sql.Result) bool { return r.Star && (r.Table == "" || sql.SameName(r.Table, s.source.Label)) }
	if !s.block.Exists && slices.ContainsFunc(s.block.Results, starred) || p.query.All.Has("natural") {
		return "*"
	}
	list := "1 AS _biscuit_one"
	for _, column := range s.table().Heap.Columns {
		if p.query.All.Mentions(column.Name) > 0 {
			list += ", " + sql.Quote(column.Name)
		}
	}
	return list
}

// What a row costs through the index, against one that a scan passes over, sets
// the share of a table above which the scan wins.
const (
	exactShare   = 3 // a seek in rowid order
	inexactShare = 8 // and the condition again, or a place in IN's temporary b-tree
	// Any set this small is worth using.
	trivialSet = 32
	// Beside the fetch of this many rows, searching in several rounds costs nothing.
	largeSet = 512
	// IN copies its set, so a larger one than this becomes a scan.
	maxListed      = 1 << 20
	bytesPerListed = 16
	// A statement that cannot be tried first uses a contested set only up to this size.
	maxUntried = 256
)

func (s *site) maxRows(tableRows, memoryLimit int) int {
	switch {
	case s.form == driving && s.exact:
		return max(trivialSet, tableRows/exactShare)
	case s.form == driving:
		return max(trivialSet, tableRows/inexactShare)
	case memoryLimit > 0:
		tableRows = min(tableRows, inexactShare*(memoryLimit/bytesPerListed))
	}
	return max(trivialSet, min(tableRows/inexactShare, maxListed))
}

// trialBudget is how many steps of its virtual machine SQLite's own plan may take
// before a contested set is used: a few times what the set would cost. So a plan
// that needs a little more loses little, and one that scans is soon cut off.
func trialBudget(estimate, tableRows int) int { return 200 + 16*estimate + tableRows/256 }

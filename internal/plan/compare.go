package plan

import (
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
)

// compareWithSQLite holds each path against what SQLite would do without it.
func (p *planner) compareWithSQLite() bool {
	var own SQLitePlan
	for _, path := range p.Paths {
		if path.Unused != "" || p.beatsAnyPlan(path) {
			continue
		}
		if own == nil {
			own, _ = Explain(p.conn, p.Written, p.typicalArgs()) // An empty plan needs a trial.
		}
		switch {
		case path.Strategy.OnlyCounts():
			p.compareCounting(path, own)
			continue
		case path.Strategy == Covered:
			compareCovered(path, own)
		case path.Strategy == Driving:
			p.compareDriving(path, own)
		case path.Forced == nil:
			p.compareInList(path, own)
		}
		if path.Table.Heap.WithoutRowid && path.Unused == "" && p.isWholeSelect(path.block) {
			p.keepOrder(path, own)
		}
	}
	top := p.query.Top
	p.Streams = own != nil && top != nil && p.query.Target == nil && top.Limit.Empty() && p.isRowByRow(top) && !own.sorts() && !p.orderMayDecideRows()
	return true
}

// orderMayDecideRows reports whether a path may change the order in which a subquery meets
// its rows, and so which rows or values the statement gives, and not only their order.
func (p *planner) orderMayDecideRows() bool {
	isInner := func(path *Path) bool { return path.Unused == "" && path.block != p.query.Top }
	picks := func(block *sql.Block) bool {
		return !block.Exists && (block.Scalar || block.Distinct || block.Merged || p.aggregates(block))
	}
	return slices.ContainsFunc(p.Paths, isInner) && (p.query.All.Has("limit") || slices.ContainsFunc(p.query.Blocks, picks))
}

// isLookUp reports whether the clause sets a unique column equal to a constant.
func (p *planner) isLookUp(path *Path) bool {
	if path.clause.Empty() {
		return false
	}
	return slices.ContainsFunc(p.condition(path.clause).Conjuncts(), func(c *sql.Condition) bool {
		if c.Op != sql.Equal || len(c.Values[0].Refs()) > 0 || c.Term.Has("collate") {
			return false
		}
		ref, ok := c.Subject.Column()
		return ok && mayMean(path.block, path.source, ref) && (ref.Table != "" || len(path.block.Sources) == 1) && path.Table.Heap.IsUnique(ref.Column)
	})
}

func (p *planner) compareDriving(path *Path, own SQLitePlan) {
	p.keepOrder(path, own)
	path.rankTiesByRowid()
	access := own.topAccess(path.source)
	limited := !path.block.Limit.Empty() && !own.sorts() && (p.isRowByRow(path.block) || path.block.Distinct || len(path.block.GroupBy) > 0)
	path.NeedsTrial = !strings.HasPrefix(access, "SCAN") || limited && (!path.StopsEarly || path.Predicate.runsQueries())
	if limited && strings.Contains(access, "USING INDEX") && !path.Predicate.IsAll() && !path.clause.Empty() {
		p.addProbing(path, access)
	}
}

// addProbing lets SQLite walk its b-tree as it would, and test each rowid against the
// set, which spares it reading the rows that do not match.
func (p *planner) addProbing(path *Path, access string) {
	text := p.renderProbing(path)
	with, err := Explain(p.conn, text, p.typicalArgs())
	if err == nil && !with.sorts() && strings.Replace(with.topAccess(path.source), "COVERING ", "", 1) == access {
		path.Probing = text
	}
}

// compareInList looks at how SQLite would use the set. It takes every such set to
// have 25 rows, and so may put it, or a scan, where that would be repeated.
func (p *planner) compareInList(path *Path, own SQLitePlan) {
	path.NeedsTrial = p.mayBeQuick(path, own)
	if path.source == p.query.Target && len(p.query.Blocks) == 1 && len(path.block.Sources) == 1 && !path.clause.Empty() && !p.NeedsEngine() {
		from := heap.Qualified(path.Table.Heap.Schema, path.source.Name) + " AS " + sql.Quote(path.source.Label)
		path.Trial = "SELECT 1 FROM " + from + " WHERE " + path.clause.Numbered()
		return
	}
	with, err := Explain(p.conn, p.Render(path.Bit()), nil)
	if err == nil {
		own, with = alone(path, own, with)
		path.NeedsTrial = p.mayBeQuick(path, own)
	}
	repeated := func(plan SQLitePlan) int {
		return plan.count(func(i int, l Line) bool { return l.access(path.source) != "" && plan.repeats(i) })
	}
	inner := repeated(with) > 0 && repeated(with) >= repeated(own)
	switch {
	case err != nil:
		path.Unused = Rejected(err)
	case with.repeatedScans() > own.repeatedScans():
		if !p.materialize(path, own) {
			path.Unused = "another table would be scanned for each match"
		}
	case inner && own.count(func(i int, l Line) bool { return mayReadAll(l.access(path.source)) && own.repeats(i) }) == 0:
		if !p.materialize(path, own) {
			path.Unused = "the table is read by its join key"
		}
	}
}

// mayBeQuick reports whether SQLite's own plan may read much less than the table.
func (p *planner) mayBeQuick(path *Path, own SQLitePlan) bool {
	has := func(step string) bool {
		return slices.ContainsFunc(own, func(l Line) bool { return strings.Contains(l.Detail, step) })
	}
	sortsAll := path.Ranking != nil && has("USE TEMP B-TREE FOR ORDER BY") && p.query.All.Count("limit") == 1
	stops := p.query.All.Has("limit") && !sortsAll || p.query.All.Has("exists") || has("SCALAR SUBQUERY")
	return stops || !own.scans(path.source)
}

// mayReadAll includes the bare SEARCH of a min() or max() that no b-tree serves.
func mayReadAll(access string) bool { return strings.HasPrefix(access, "SCAN") || access == "SEARCH" }

// materialize reports whether a path can be Materialized, and makes it so.
// The copy has no rowid, and its rows come in another order, which must not
// decide the value of a subquery.
func (p *planner) materialize(path *Path, own SQLitePlan) bool {
	block := path.block
	anyOrder := len(block.Sources) > 1 || block.Exists || len(block.Results) == 1 && isRowCount(block.Results[0].Expr)
	shared := slices.ContainsFunc(p.Paths, func(other *Path) bool { return other != path && other.source == path.source && other.Unused == "" })
	if !anyOrder || shared || path.Table.Heap.WithoutRowid || path.source == p.query.Target || mentionsRowid(p.query.All) {
		return false
	}
	path.Strategy, path.NeedsTrial, path.copies = Materialized, true, p.columnsNeeded(path)
	with, err := Explain(p.conn, p.Render(path.Bit()), nil)
	return err == nil && with.repeatedScans() <= own.repeatedScans()
}

// columnsNeeded lists what a copy of the table must have. Another column may be
// large, or generated by an expression that fails.
func (p *planner) columnsNeeded(path *Path) string {
	starred := func(r sql.Result) bool { return r.Star && (r.Table == "" || sql.SameName(r.Table, path.source.Label)) }
	if !path.block.Exists && slices.ContainsFunc(path.block.Results, starred) || p.query.All.Has("natural") {
		return "*"
	}
	list := "1 AS _biscuit_one"
	for _, column := range path.Table.Heap.Columns {
		if p.query.All.Mentions(column.Name) > 0 {
			list += ", " + sql.Quote(column.Name)
		}
	}
	return list
}

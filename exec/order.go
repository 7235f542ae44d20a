package exec

import (
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// keepOrder makes a SELECT from one table meet its rows in the order in which
// SQLite's own plan would. SQL leaves ties open, but they decide what LIMIT,
// DISTINCT and group_concat give, and the pages of one list must agree whichever
// plan each of them had.
func (p *planner) keepOrder(s *site, own sqlitePlan) {
	rowByRow := p.isRowByRow(s.block)
	if rowByRow && s.isTotallyOrdered() {
		return
	}
	if s.forced == "" && own.has("MULTI-INDEX OR") {
		s.useless = "several b-trees set the order of rows"
		return
	}
	walk := strings.Join(p.walkOrder(s, own), ", ")
	switch {
	case walk == "":
	case rowByRow:
		s.breakTies(walk)
	case !mentionsRowid(p.query.All) && !slices.ContainsFunc(p.query.All.Refs(), func(ref sql.Ref) bool { return ref.Schema != "" }):
		s.presorted = walk
		p.keepGroupOrder(s, own)
	case s.forced == "":
		s.useless = "a b-tree sets the order of rows"
	}
}

// keepGroupOrder lists groups as SQLite does when it takes them from a b-tree.
func (p *planner) keepGroupOrder(s *site, own sqlitePlan) {
	if len(s.block.GroupBy) > 0 && !own.has("USE TEMP B-TREE FOR GROUP BY") {
		// The table's key ends the walk. It decides nothing here, and may be out of sight.
		if walk, key := p.walkOrder(s, own), p.keyOrder(s); len(walk) > len(key) {
			s.breakTies(strings.Join(walk[:len(walk)-len(key)], ", "))
		}
	}
}

// keepGroupSpelling passes over a facet count if equal values may be spelled in
// several ways, and the first that SQLite meets need not have the least rowid.
func (p *planner) keepGroupSpelling(s *site, own sqlitePlan) {
	column := s.table().Columns[s.group]
	varies := column.Collation != "binary" || column.Affinity == heap.NoAffinity
	if varies && s.forced == "" && own.has("USE TEMP B-TREE FOR GROUP BY") && (own.has("MULTI-INDEX OR") || p.walkOrder(s, own) != nil) {
		s.useless = "a b-tree sets the order of rows"
	}
}

func (s *site) breakTies(order string) {
	lead := ", "
	if len(s.block.OrderBy) == 0 {
		lead = " ORDER BY "
	}
	s.extra, s.stopsEarly = append(s.extra, sql.Insert(s.block.OrderEnd, lead+order+" ")), false
}

// mentionsRowid tells of names that a subquery in a table's place does not have.
func mentionsRowid(e sql.Expr) bool {
	return e.Mentions("rowid")+e.Mentions("oid")+e.Mentions("_rowid_") > 0
}

func (s *site) isTotallyOrdered() bool {
	return slices.ContainsFunc(s.block.OrderBy, func(e sql.Expr) bool {
		term, _ := e.Direction()
		name := s.columnNamed(term, true)
		return name != "" && s.table().Heap.IsRowid(name)
	})
}

// walkOrder returns the order in which SQLite reads the table, as terms of ORDER
// BY. It returns none for the order of the table's key, which sets have anyway.
func (p *planner) walkOrder(s *site, own sqlitePlan) []string {
	access, table := own.topAccess(s.source), s.table().Heap
	objects := p.catalog(table.Schema).Objects
	tree := objects.Find(table.Name, "table")
	var order []string
	for i, object := range objects {
		if object.Type == "index" && (strings.HasSuffix(access, "INDEX "+object.Name) || strings.Contains(access, "INDEX "+object.Name+" (")) {
			tree = &objects[i]
			order, _ = p.session.conn.IndexOrder(table, s.source.Label, tree) // The statement would meet the same error.
		}
	}
	// Equal keys are in the order of the table's, but "=?" also stands for IN.
	if strings.Count(access, "=?") >= len(order) && !s.clause.Has("in", "or") {
		order = nil
	}
	sorted := len(s.block.OrderBy) > 0 || p.query.All.Has("over")
	backwards := sorted && (access != "SCAN" || !own.sorts() || !p.isRowByRow(s.block)) && p.readsBackwards(tree)
	mayTurn := s.withoutRowid && sorted // SQLite may read IN's keys from the far end.
	if len(order) == 0 && !backwards && !mayTurn {
		return nil
	}
	if order = append(order, p.keyOrder(s)...); backwards {
		reverse(order)
	}
	return order
}

func (p *planner) keyOrder(s *site) []string {
	table := s.table().Heap
	if !table.WithoutRowid {
		return []string{heap.Qualified(s.source.Label, table.Rowid)}
	}
	order, _ := p.session.conn.IndexOrder(table, s.source.Label, &heap.Object{Name: table.Name}) // Such a table is an index.
	return order
}

func reverse(order []string) {
	for i, term := range order {
		if ascending, descends := strings.CutSuffix(term, " DESC"); descends {
			order[i] = ascending
		} else {
			order[i] += " DESC"
		}
	}
}

// readsBackwards looks at SQLite's program, since its plan shows no direction.
func (p *planner) readsBackwards(tree *heap.Object) (backwards bool) {
	cursor := int64(-1) // the first on the tree; any other is a subquery's
	// The statement would meet the same error.
	_ = p.session.conn.QueryOnce("EXPLAIN "+sql.ParseExpr(p.variant(0).text).Text(), p.typicalArgs(), func(row []value.Value) error {
		switch opcode := row[1].String(); {
		case opcode == "OpenRead" && cursor < 0 && row[3].Int == tree.Root:
			cursor = row[2].Int
		case opcode == "Prev" && row[2].Int == cursor:
			backwards = true
		}
		return nil
	})
	return backwards
}

// typicalArgs stands in for the arguments when SQLite is asked for its plan, which
// differs once it knows that a LIMIT is small.
func (p *planner) typicalArgs() (args []value.Value) {
	const page = 20
	if p.query.Top == nil {
		return nil
	}
	for _, number := range p.query.Top.Limit.ParamNumbers() {
		args = append(args, make([]value.Value, max(0, number-len(args)))...)
		args[number-1] = value.Int(page)
	}
	return args
}

// topAccess returns how the statement's own SELECT reads a source.
func (plan sqlitePlan) topAccess(source *sql.Source) string {
	if i := slices.IndexFunc(plan, func(l planLine) bool { return plan.isTop(l) && l.access(source) != "" }); i >= 0 {
		return plan[i].access(source)
	}
	return ""
}

// isTop reports whether a line is of the statement's own SELECT, which SQLite
// moves into a co-routine for each window.
func (plan sqlitePlan) isTop(line planLine) bool {
	return line.parent == 0 || slices.ContainsFunc(plan, func(l planLine) bool {
		return l.id == line.parent && strings.HasPrefix(l.detail, "CO-ROUTINE (subquery-") && plan.isTop(l)
	})
}

func (plan sqlitePlan) sorts() bool { return plan.has("USE TEMP B-TREE FOR ORDER BY") }

// has looks for a step of the statement's own SELECT.
func (plan sqlitePlan) has(detail string) bool {
	return slices.ContainsFunc(plan, func(l planLine) bool { return plan.isTop(l) && l.detail == detail })
}

// sortedMatches takes the table's place at a presorted site. Its LIMIT keeps
// SQLite from dropping the order.
func (s *site) sortedMatches() string {
	table, label := s.table().Heap, s.source.Label
	from := heap.Qualified(table.Schema, table.Name) + " AS " + sql.Quote(label) + " WHERE "
	if s.withoutRowid {
		from += table.InSet(label, s.number)
	} else {
		from = heap.RowSet(s.number) + " CROSS JOIN " + from + heap.Qualified(label, table.Rowid) + " = _biscuit_id"
	}
	text := " (SELECT * FROM " + from + " ORDER BY " + s.presorted + " LIMIT -1) "
	if !s.source.Aliased {
		text += "AS " + sql.Quote(label) + " "
	}
	return text
}

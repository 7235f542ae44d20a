package plan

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
func (p *planner) keepOrder(path *Path, own SQLitePlan) {
	rowByRow := p.isRowByRow(path.block)
	if rowByRow && path.isTotallyOrdered() {
		return
	}
	if path.Forced == nil && own.has("MULTI-INDEX OR") {
		path.Unused = "several b-trees set the order of rows"
		return
	}
	walk := strings.Join(p.walkOrder(path, own), ", ")
	switch {
	case walk == "":
		p.keepGroupOrder(path, own)
	case rowByRow:
		path.breakTies(walk)
	case !mentionsRowid(p.query.All) && !slices.ContainsFunc(p.query.All.Refs(), func(ref sql.Ref) bool { return ref.Schema != "" }):
		path.presorted = walk
		p.keepGroupOrder(path, own)
	case path.Forced == nil:
		path.Unused = "a b-tree sets the order of rows"
	}
}

// keepGroupOrder lists groups as SQLite does when it takes them from a b-tree.
func (p *planner) keepGroupOrder(path *Path, own SQLitePlan) {
	if len(path.block.GroupBy) == 0 || own.has("USE TEMP B-TREE FOR GROUP BY") {
		return
	}
	switch walk, key := p.walkOrder(path, own), p.keyOrder(path); {
	case walk == nil: // The b-tree is the table itself, as for GROUP BY a, id.
		path.breakTies(strings.Join(key, ", "))
	case len(walk) > len(key): // The table's key ends the walk. It decides nothing here, and may be out of sight.
		path.breakTies(strings.Join(walk[:len(walk)-len(key)], ", "))
	case path.Table.Heap.WithoutRowid:
		path.breakTies(strings.Join(walk, ", "))
	}
}

// keepGroupSpelling passes over a Grouped path if equal values may be spelled in
// several ways, and the first that SQLite meets need not have the least rowid.
func (p *planner) keepGroupSpelling(path *Path, own SQLitePlan) {
	varies := slices.ContainsFunc(path.Groups.Keys, hasSpellings)
	if varies && (own.has("MULTI-INDEX OR") || p.walkReordersGroups(path, own)) {
		path.Unused = "a b-tree sets the order of rows"
	}
}

// walkReordersGroups reports whether SQLite may meet a group's rows out of the order of
// rowids. It does not if it reads forwards in a b-tree on just the keys of the groups.
func (p *planner) walkReordersGroups(path *Path, own SQLitePlan) bool {
	walk := p.walkOrder(path, own)
	if walk == nil {
		return false
	}
	isBackwards := strings.HasSuffix(walk[len(walk)-1], " DESC")
	return isBackwards || own.has("USE TEMP B-TREE FOR GROUP BY") || len(walk) > len(path.Groups.Keys)+1
}

func (path *Path) breakTies(order string) {
	lead := ", "
	if len(path.block.OrderBy) == 0 {
		lead = " ORDER BY "
	}
	path.extra = append(path.extra, sql.Insert(path.block.OrderEnd, lead+order+" "))
	path.inSetOrder, path.StopsEarly = false, false
}

// mentionsRowid tells of names that a subquery in a table's place does not have.
func mentionsRowid(e sql.Expr) bool {
	return e.Mentions("rowid")+e.Mentions("oid")+e.Mentions("_rowid_") > 0
}

func (path *Path) isTotallyOrdered() bool {
	return slices.ContainsFunc(path.block.OrderBy, func(e sql.Expr) bool {
		term, _ := e.Direction()
		return path.isRowidTerm(term)
	})
}

// walkOrder returns the order in which SQLite reads the table, as terms of ORDER
// BY. It returns none for the order of the table's key, which sets have anyway.
func (p *planner) walkOrder(path *Path, own SQLitePlan) []string {
	access, table := own.topAccess(path.source), path.Table.Heap
	objects := p.catalog(table.Schema).Objects
	tree := objects.Find(table.Name, "table")
	var order []string
	for i, object := range objects {
		if object.Type == "index" && (strings.HasSuffix(access, "INDEX "+object.Name) || strings.Contains(access, "INDEX "+object.Name+" (")) {
			tree = &objects[i]
			order, _ = p.conn.IndexOrder(table, path.source.Label, tree) // The statement would meet the same error.
		}
	}
	// Equal keys are in the order of the table's, but "=?" also stands for IN.
	if strings.Count(access, "=?") >= len(order) && !path.clause.Has("in", "or") {
		order = nil
	}
	sorted := len(path.block.OrderBy) > 0 || p.query.All.Has("over", "min", "max") // Those two may start from a b-tree's end.
	backwards := sorted && (access != "SCAN" || !own.sorts() || !p.isRowByRow(path.block)) && p.readsBackwards(tree)
	mayTurn := path.Table.Heap.WithoutRowid && sorted // SQLite may read IN's keys from the far end.
	if len(order) == 0 && !backwards && !mayTurn {
		return nil
	}
	if order = append(order, p.keyOrder(path)...); backwards {
		reverse(order)
	}
	return order
}

func (p *planner) keyOrder(path *Path) []string {
	table := path.Table.Heap
	if !table.WithoutRowid {
		return []string{heap.Qualified(path.source.Label, table.Rowid)}
	}
	order, _ := p.conn.IndexOrder(table, path.source.Label, &heap.Object{Name: table.Name}) // Such a table is an index.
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
	_ = p.conn.QueryOnce("EXPLAIN "+sql.ParseExpr(p.Written).Text(), p.typicalArgs(), func(row []value.Value) error {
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

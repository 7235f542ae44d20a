package plan

import (
	"slices"
	"strconv"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
)

// chooseStrategy finds the cheapest that a path can have. All but InList need a
// statement that is one SELECT from one table. Where an execution may have to give
// that up, it returns a path with the next best.
func (p *planner) chooseStrategy(path *Path) (standby *Path) {
	block, plain := path.block, *path
	if !p.isWholeSelect(block) {
		return nil
	}
	mayCount := path.Exact && !block.Distinct && p.trust("count") != heap.Foreign
	mayGiveValues := mayCount && p.depth == 0 // A subplan's rows come only from SQLite.
	switch {
	case mayCount && isBareCount(block):
		path.Strategy = Counted
		return nil
	case mayGiveValues && p.computeGroups(path):
		path.Strategy = Grouped
	case mayGiveValues && p.coverResults(path):
		path.Strategy = Covered
	default:
		p.drive(path)
		return nil
	}
	if path.Strategy == Grouped && path.Groups.onlyCountsSet() {
		return nil
	}
	p.drive(&plain)
	return &plain
}

func (p *planner) drive(path *Path) {
	if !path.Table.Heap.WithoutRowid {
		path.Strategy = Driving
		p.orderBySet(path)
	}
}

func isBareCount(block *sql.Block) bool {
	bare := len(block.GroupBy)+len(block.OrderBy) == 0 && block.Having.Empty() && block.Limit.Empty()
	return bare && len(block.Results) == 1 && isRowCount(block.Results[0].Expr)
}

// isWholeSelect reports whether the statement is this one SELECT from one table.
func (p *planner) isWholeSelect(block *sql.Block) bool {
	return block == p.query.Top && p.query.Target == nil && len(block.Sources) == 1
}

func isRowCount(e sql.Expr) bool {
	calls, _ := e.Aggregates()
	return len(calls) == 1 && calls[0].Argument.Empty() && calls[0].Filter.Empty() && calls[0].Span == e.Span()
}

func resultExprs(block *sql.Block) []sql.Expr {
	exprs := make([]sql.Expr, len(block.Results))
	for i, result := range block.Results {
		exprs[i] = result.Expr
	}
	return exprs
}

// columnNamed returns the table's column that a term of GROUP BY or ORDER BY
// means, or "". ORDER BY prefers an alias to a column, and GROUP BY the reverse.
func (path *Path) columnNamed(term sql.Expr, aliasFirst bool) string {
	results, table := path.block.Results, path.Table.Heap
	isColumn := func(ref sql.Ref) bool { return table.Column(ref.Column) != nil || table.IsRowid(ref.Column) }
	ref, ok := term.Column()
	i := slices.IndexFunc(results, func(r sql.Result) bool {
		named := r.Alias != "" && sql.SameName(r.Alias, ref.Column) || r.Star && table.Column(ref.Column) != nil
		return ok && ref.Table == "" && named
	})
	if n, err := strconv.Atoi(term.Text()); err == nil && n >= 1 && n <= len(results) &&
		!slices.ContainsFunc(results[:n], func(r sql.Result) bool { return r.Star }) {
		i = n - 1
	}
	if i >= 0 && !results[i].Star && (aliasFirst || !ok || !isColumn(ref)) {
		ref, ok = results[i].Expr.Column()
	}
	if !ok || !isColumn(ref) {
		return ""
	}
	return ref.Column
}

// isRowByRow reports whether each row of a block's result comes from one row of
// its tables, whatever the others are.
func (p *planner) isRowByRow(block *sql.Block) bool {
	return !block.Distinct && !block.Compound && !p.aggregates(block)
}

// aggregates reports whether a row of a block may depend on several of its tables' rows.
func (p *planner) aggregates(block *sql.Block) bool {
	if len(block.GroupBy) > 0 || !block.Having.Empty() {
		return true
	}
	for _, e := range append(resultExprs(block), block.OrderBy...) {
		for _, name := range e.Functions() {
			if trust := p.trust(name); trust == heap.Foreign || trust == heap.Aggregate {
				return true
			}
		}
	}
	return false
}

// orderBySet tells SQLite that the set is in the order of rowids, which spares a sort.
func (p *planner) orderBySet(path *Path) {
	block := path.block
	if !p.isRowByRow(block) {
		return
	}
	ascending := len(block.OrderBy) == 0
	if len(block.OrderBy) == 1 {
		term, descending := block.OrderBy[0].Direction()
		if name := path.columnNamed(term, true); name != "" && path.Table.Heap.IsRowid(name) {
			path.extra, ascending = []sql.Edit{{Span: term.Span(), Text: " _biscuit_id "}}, !descending
		}
	}
	path.inSetOrder, path.StopsEarly = ascending, ascending && !block.Limit.Empty()
	if path.StopsEarly {
		path.Ranking = nil
	}
}

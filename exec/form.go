package exec

import (
	"slices"
	"strconv"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
)

// chooseForm finds the cheapest form that a site can have. All but listed need a
// statement that is one SELECT from one table.
func (p *planner) chooseForm(s *site) {
	block, table := s.block, s.table().Heap
	if !p.isWholeSelect(block) {
		return
	}
	counts := s.exact && !block.Distinct && p.trust("count") != heap.Foreign
	bare := len(block.GroupBy)+len(block.OrderBy) == 0 && block.Having.Empty() && block.Limit.Empty()
	switch {
	case counts && bare && len(block.Results) == 1 && isRowCount(block.Results[0].Expr):
		s.form = counted
	case table.WithoutRowid:
	case counts && p.weigh(s):
		s.form = weighted
	default:
		s.form = driving
		p.orderBySet(s)
	}
}

// isWholeSelect reports whether the statement is this one SELECT from one table.
func (p *planner) isWholeSelect(block *sql.Block) bool {
	return block == p.query.Top && p.query.Target == nil && len(block.Sources) == 1
}

func isRowCount(e sql.Expr) bool {
	counts := e.RowCounts()
	return len(counts) == 1 && counts[0] == e.Span()
}

// weigh reports whether a SELECT needs nothing of its rows but how many there
// are for each value of one bitmap column, or in all.
func (p *planner) weigh(s *site) bool {
	block, group, key := s.block, -1, ""
	if len(block.GroupBy) > 1 || p.trust("sum") == heap.Foreign || p.trust("coalesce") == heap.Foreign {
		return false
	}
	if len(block.GroupBy) == 1 {
		key = s.columnNamed(block.GroupBy[0], false)
		group = slices.IndexFunc(s.table().Columns, func(c *catalog.Column) bool {
			return c.Plain && p.settings.compares(c) && c.Index.Method == catalog.Bitmap && c.Index.Where == "" && c.Key == sql.ParseExpr(sql.Quote(key)).Canonical()
		})
		if group < 0 {
			return false
		}
	}
	var edits []sql.Edit
	for i, e := range append(append(resultExprs(block), block.Having), block.OrderBy...) {
		if i < len(block.Results) && block.Results[i].Star || !p.needsOnlyGroup(s, e, key) {
			return false
		}
		for _, span := range e.RowCounts() {
			edits = append(edits, sql.Edit{Span: span, Text: " coalesce(sum(_biscuit_weight), 0) "})
		}
	}
	if len(edits) == 0 && group < 0 {
		return false
	}
	s.group, s.extra = group, edits
	return true
}

func resultExprs(block *sql.Block) []sql.Expr {
	exprs := make([]sql.Expr, len(block.Results))
	for i, result := range block.Results {
		exprs[i] = result.Expr
	}
	return exprs
}

func (p *planner) needsOnlyGroup(s *site, e sql.Expr, key string) bool {
	others := slices.DeleteFunc(e.Functions(), func(name string) bool { return p.trust(name) >= heap.Steady })
	if len(others) != len(e.RowCounts()) || e.HasQuery() || e.Has("over", "filter") {
		return false
	}
	table := s.table().Heap
	return !slices.ContainsFunc(e.Refs(), func(ref sql.Ref) bool {
		return !sql.SameName(ref.Column, key) && (table.Column(ref.Column) != nil || table.IsRowid(ref.Column))
	})
}

// columnNamed returns the table's column that a term of GROUP BY or ORDER BY
// means, or "". ORDER BY prefers an alias to a column, and GROUP BY the reverse.
func (s *site) columnNamed(term sql.Expr, aliasFirst bool) string {
	results, table := s.block.Results, s.table().Heap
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
	if block.Distinct || block.Compound || len(block.GroupBy) > 0 || !block.Having.Empty() {
		return false
	}
	for _, e := range append(resultExprs(block), block.OrderBy...) {
		for _, name := range e.Functions() {
			if trust := p.trust(name); trust == heap.Foreign || trust == heap.Aggregate {
				return false
			}
		}
	}
	return true
}

// orderBySet tells SQLite that the set is in the order of rowids, which spares a sort.
func (p *planner) orderBySet(s *site) {
	block := s.block
	if !p.isRowByRow(block) {
		return
	}
	ascending := len(block.OrderBy) == 0
	if len(block.OrderBy) == 1 {
		term, descending := block.OrderBy[0].Direction()
		if name := s.columnNamed(term, true); name != "" && s.table().Heap.IsRowid(name) {
			s.extra, ascending = []sql.Edit{{Span: term.Span(), Text: " _biscuit_id "}}, !descending
		}
	}
	s.stopsEarly = ascending && !block.Limit.Empty()
}

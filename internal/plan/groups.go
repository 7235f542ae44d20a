package plan

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/sql"
)

// countGroups reports whether a SELECT needs nothing of its rows but how many there
// are for each value of one column, or in all. If so it sets the path up for that.
func (p *planner) countGroups(path *Path) bool {
	block, key := path.block, ""
	var column *catalog.Column
	if len(block.GroupBy) > 1 || p.trust("sum") == heap.Foreign || p.trust("coalesce") == heap.Foreign {
		return false
	}
	if len(block.GroupBy) == 1 {
		key = path.columnNamed(block.GroupBy[0], false)
		column = p.grouperOf(path.Table, key)
		if column == nil {
			return false
		}
	}
	var edits []sql.Edit
	for i, e := range append(append(resultExprs(block), block.Having), block.OrderBy...) {
		if i < len(block.Results) && block.Results[i].Star || !p.needsOnlyGroup(path, e, key) {
			return false
		}
		for _, span := range e.RowCounts() {
			edits = append(edits, sql.Edit{Span: span, Text: " coalesce(sum(_biscuit_weight), 0) "})
		}
	}
	if len(edits) == 0 && column == nil {
		return false
	}
	path.GroupBy, path.extra = column, edits
	if column != nil {
		path.Indexes = appendNew(path.Indexes, column.Index)
	}
	return true
}

// grouperOf returns a column that can split every row by a column of the table, or nil.
func (p *planner) grouperOf(table *catalog.Table, name string) *catalog.Column {
	canonical := sql.ParseExpr(sql.Quote(name)).Canonical()
	for _, c := range table.Columns {
		grouper, ok := c.Indexer.(method.Grouper)
		if ok && c.Index.Where == "" && len(c.Keys) == 1 && c.Keys[0].Canonical == canonical && grouper.CanGroup(p.schema.TermSettings()) {
			return c
		}
	}
	return nil
}

func (p *planner) needsOnlyGroup(path *Path, e sql.Expr, key string) bool {
	others := slices.DeleteFunc(e.Functions(), func(name string) bool { return p.trust(name) >= heap.Steady })
	if len(others) != len(e.RowCounts()) || e.HasQuery() || e.Has("over", "filter") {
		return false
	}
	table := path.Table.Heap
	return !slices.ContainsFunc(e.Refs(), func(ref sql.Ref) bool {
		return !sql.SameName(ref.Column, key) && (table.Column(ref.Column) != nil || table.IsRowid(ref.Column))
	})
}

package plan

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Cover is what a Covered path reads in place of the table.
type Cover struct {
	// Columns has one for each result, which is nil for the rowid.
	Columns []*catalog.Column
	// Page, if set, gives LIMIT's value, and then any OFFSET's.
	Page method.Constants
}

// Describe says, for EXPLAIN QUERY PLAN, which indexes give the values.
func (c *Cover) Describe() []string { return using("VALUES", indexesOf(c.Columns)) }

// coverResults reports whether a SELECT lists, in the order of rowids, columns that
// indexes keep. If so it sets the path up for that.
func (p *planner) coverResults(path *Path) bool {
	block := path.block
	if path.Table.Heap.WithoutRowid || !keepsValues(path.Table) || !p.isRowByRow(block) || !path.ascendsByRowid() {
		return false
	}
	t, cover := p.newTranslator(path.scope()), &Cover{}
	for _, e := range path.resultColumns() {
		column := t.valuerOf(path, e, method.KeepsValues)
		if !t.isRowid(e) && (column == nil || !column.Keys[0].Plain) {
			return false
		}
		cover.Columns = append(cover.Columns, column)
	}
	if !block.Limit.Empty() {
		page := pageOf(block)
		if !p.allConstant(page) {
			return false
		}
		cover.Page = p.constants(method.Unconverted, page...)
	}
	if indexesOf(cover.Columns) == nil {
		return false
	}
	path.Cover, path.Ranking, path.Indexes = cover, nil, slices.Clip(path.Indexes)
	for _, column := range cover.Columns {
		path.Indexes = appendIndexOf(path.Indexes, column)
	}
	return true
}

// keepsValues spares most statements the rest.
func keepsValues(table *catalog.Table) bool {
	return slices.ContainsFunc(table.Columns, func(c *catalog.Column) bool {
		_, ok := c.Indexer.(method.Valuer)
		return ok && !c.Membership
	})
}

func (path *Path) ascendsByRowid() bool {
	return all(path.block.OrderBy, func(e sql.Expr) bool {
		term, descending := e.Direction()
		return !descending && path.isRowidTerm(term)
	})
}

// resultColumns returns the select list, with each star spelled out.
func (path *Path) resultColumns() (exprs []sql.Expr) {
	for _, result := range path.block.Results {
		if !result.Star {
			exprs = append(exprs, result.Expr)
			continue
		}
		for _, column := range path.Table.Heap.Columns {
			exprs = append(exprs, sql.ParseExpr(sql.Quote(column.Name)))
		}
	}
	return exprs
}

// compareCovered leaves to the path's standby whatever SQLite would read by a b-tree,
// which may be quicker and may set another order.
func compareCovered(path *Path, own SQLitePlan) {
	if own.topAccess(path.source) != "SCAN" {
		path.Unused = "SQLite reads a b-tree"
	}
}

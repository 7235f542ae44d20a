package plan

import (
	"cmp"
	"slices"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Cover is what a Covered path reads in place of the table.
type Cover struct {
	// Columns has one for each result, which is nil for the rowid.
	Columns []*catalog.Column
	// Measured has the places of the results that are not a column's values, but the
	// number that the first term of Sort measures.
	Measured []int
	// Page, if set, gives LIMIT's value, and then any OFFSET's.
	Page method.Constants
	// Sort has the terms of ORDER BY but for the rowid. The path's Ranking then picks the
	// rows to sort.
	Sort []SortTerm
	// Backwards says that rows which tie on those terms descend by their rowids.
	Backwards bool
}

// SortTerm is a term of ORDER BY whose values a column keeps, or else measures.
type SortTerm struct {
	IsMeasured             bool
	Column                 *catalog.Column
	Collation              value.Collation
	Descending, NullsFirst bool
}

// compare returns which of two of the column's values comes first.
func (t SortTerm) compare(a, b value.Value) int {
	reversed := t.Descending
	if a.Type == value.Null || b.Type == value.Null {
		reversed = !t.NullsFirst
	}
	if reversed {
		a, b = b, a
	}
	return t.Collation.Compare(a, b)
}

// Compare orders two rows, given each one's values for Sort and then its rowid.
func (c *Cover) Compare(a, b []value.Value) int {
	for i, term := range c.Sort {
		if order := term.compare(a[i], b[i]); order != 0 {
			return order
		}
	}
	if c.Backwards {
		a, b = b, a
	}
	return cmp.Compare(a[len(c.Sort)].Int, b[len(c.Sort)].Int)
}

// Describe says, for EXPLAIN QUERY PLAN, which indexes give the values.
func (c *Cover) Describe() []string { return using("VALUES", indexesOf(c.Columns)) }

// coverResults reports whether a SELECT lists, and is ordered by, only columns that
// indexes keep. If so it sets the path up for that.
func (p *planner) coverResults(path *Path) bool {
	block := path.block
	if path.Table.Heap.WithoutRowid || !keepsValues(path.Table) && path.Ranking == nil || !p.isRowByRow(block) {
		return false
	}
	t, cover := p.newTranslator(path.scope()), &Cover{}
	if !p.coverOrder(path, cover) {
		return false
	}
	for i, e := range path.resultColumns() {
		if p.isMeasured(path, cover, e) {
			cover.Columns, cover.Measured = append(cover.Columns, nil), append(cover.Measured, i)
			continue
		}
		column := t.valuerOf(path, e, method.KeepsValues)
		if column == nil {
			column = t.listerOf(path, e)
		}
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
	if indexesOf(cover.Columns) == nil && cover.Sort == nil {
		return false
	}
	path.Cover, path.Indexes = cover, slices.Clip(path.Indexes)
	path.Ranking = cover.ranking(path.Ranking)
	for _, column := range cover.Columns {
		path.Indexes = appendIndexOf(path.Indexes, column)
	}
	return true
}

// isMeasured reports whether a result is the first term of ORDER BY, and that is measured.
func (p *planner) isMeasured(path *Path, cover *Cover, result sql.Expr) bool {
	if cover.Sort == nil || !cover.Sort[0].IsMeasured {
		return false
	}
	term, ok := p.orderedBy(sql.ParseOrdering(path.block.OrderBy[0]).Term, path.scope())
	return ok && term.Numbered() == result.Numbered()
}

// listerOf returns a column that gives e's values, or nil. It takes only an index that
// the path searches anyway, since to load another would cost more than it saves.
func (t *translator) listerOf(path *Path, e sql.Expr) *catalog.Column {
	for _, column := range t.table.Columns {
		lister, ok := column.Indexer.(method.Lister)
		if ok && !column.Membership && slices.Contains(path.Indexes, column.Index) &&
			t.isKeyOf(column, e) && t.covers(column.Index, path) && lister.Lists(t.schema.TermSettings()) {
			return column
		}
	}
	return nil
}

// keepsValues spares most statements the rest.
func keepsValues(table *catalog.Table) bool {
	return slices.ContainsFunc(table.Columns, func(c *catalog.Column) bool {
		switch c.Indexer.(type) {
		case method.Valuer, method.Lister:
			return !c.Membership
		}
		return false
	})
}

// coverOrder reports whether ORDER BY has nothing but ranked values, and last the rowid.
func (p *planner) coverOrder(path *Path, cover *Cover) bool {
	terms := path.block.OrderBy
	if last := len(terms) - 1; last >= 0 {
		if term, descending := terms[last].Direction(); path.isRowidTerm(term) {
			terms, cover.Backwards = terms[:last], descending
		}
	}
	if len(terms) == 0 {
		return true
	}
	if path.Ranking == nil || len(path.Ranking.Terms()) != len(terms) {
		return false
	}
	for i, ranked := range path.Ranking.Terms() {
		by := sql.ParseOrdering(terms[i])
		term := SortTerm{IsMeasured: ranked.Order.Measures, Column: ranked.Column, Descending: by.Descending, NullsFirst: by.NullsFirst}
		switch valuer, isValuer := ranked.Column.Indexer.(method.Valuer); {
		case term.IsMeasured:
		case isValuer && valuer.Keeps(p.schema.TermSettings()) == method.KeepsValues:
			term.Collation = collationOf(ranked.Column)
		default:
			return false
		}
		cover.Sort = append(cover.Sort, term)
	}
	return true
}

// ranking returns a copy, since the path's standby may break ties otherwise.
func (c *Cover) ranking(of *Ranking) *Ranking {
	if c.Sort == nil {
		return nil
	}
	own := *of
	own.Rowids = 1
	if c.Backwards {
		own.Rowids = -1
	}
	return &own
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
	if own.topAccess(path.source) != "SCAN" || path.Cover.Sort != nil && !own.sorts() {
		path.Unused = "SQLite reads a b-tree"
	}
}

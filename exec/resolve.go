package exec

import (
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
)

// resolver returns the column of an indexed table that a reference is sure to mean.
type resolver func(sql.Ref) (column string, ok bool)

// scope is how a clause sees an indexed table.
type scope struct {
	table   *catalog.Table
	resolve resolver
	// nullable says that an outer join may show the clause a row of NULLs, which
	// is in no set.
	nullable bool
	// hinted is the index that INDEXED BY names, which wins where several would do.
	hinted string
}

// mayMean reports whether a reference means the source's column, if the source
// has one of that name. Were it another's too, SQLite would find it ambiguous.
func mayMean(block *sql.Block, source *sql.Source, ref sql.Ref) bool {
	if ref.Table != "" {
		return sql.SameName(ref.Table, source.Label) && ref.Schema == ""
	}
	return !slices.ContainsFunc(block.Sources, func(other *sql.Source) bool {
		return other.Natural || slices.ContainsFunc(other.Using, func(name string) bool { return sql.SameName(name, ref.Column) })
	})
}

func tableResolver(block *sql.Block, source *sql.Source, table *heap.Table) resolver {
	return func(ref sql.Ref) (string, bool) {
		if sql.SameName(ref.Schema, table.Schema) {
			ref.Schema = ""
		}
		if column := table.Column(ref.Column); column != nil && mayMean(block, source, ref) {
			return column.Name, true
		}
		return "", false
	}
}

// mayBeName reports whether the statement has an alias or a table's column that
// is called TRUE or FALSE, which SQLite prefers to the constant.
func (p *planner) mayBeName(word string) bool {
	return slices.ContainsFunc(p.query.Blocks, func(block *sql.Block) bool {
		return slices.ContainsFunc(block.Results, func(r sql.Result) bool { return sql.SameName(r.Alias, word) }) ||
			slices.ContainsFunc(block.Sources, func(source *sql.Source) bool { return p.mayHaveColumn(source, word) })
	})
}

func (p *planner) mayHaveColumn(source *sql.Source, name string) bool {
	if reader := p.tables[source]; reader != nil {
		return reader.Table().Heap.Column(name) != nil
	}
	if source.Name == "" {
		return false // SQLite renames such a column of a subquery.
	}
	c, object := p.findRelation(source.Schema, source.Name)
	if object == nil || object.Type != "table" || !strings.Contains(sql.Fold(object.SQL), name) {
		return false
	}
	table, err := p.session.conn.Describe(c.Schema, object.Name, c.Objects)
	return err != nil || table == nil || table.Column(name) != nil
}

// pushedDown returns what the blocks around this one require of the table: a
// condition on a view, a subquery or a common table narrows the table inside it.
func (p *planner) pushedDown(block *sql.Block, source *sql.Source, inner scope) *node {
	outerBlock, outerSource := p.readerOf(block)
	if outerBlock == nil || !block.Limit.Empty() || !p.isRowByRow(block) || !hasOwnLabel(outerBlock, outerSource) {
		return &node{}
	}
	outer := scope{inner.table, nil, inner.nullable || outerBlock.Nullable(outerSource), inner.hinted}
	outer.resolve = func(ref sql.Ref) (string, bool) {
		if from, ok := origin(block, source, outerSource.Columns, ref.Column); ok && mayMean(outerBlock, outerSource, ref) {
			return inner.resolve(from)
		}
		return "", false
	}
	filter, _, _ := p.filterOf(outerBlock.Where, outer)
	if outerSource.Join&sql.RightJoin == 0 {
		on, _, _ := p.filterOf(outerSource.On, outer)
		filter = and(filter, on)
	}
	return and(filter, p.pushedDown(outerBlock, outerSource, outer))
}

// readerOf returns the source that a block is the body of, and its block.
func (p *planner) readerOf(body *sql.Block) (*sql.Block, *sql.Source) {
	for _, block := range p.query.Blocks {
		for _, source := range block.Sources {
			if source.Body == body && block != body {
				return block, source
			}
		}
	}
	return nil, nil
}

// origin returns the reference inside a block that its result column of that name
// passes on, if it is sure to be the first of that name and may be the source's.
func origin(block *sql.Block, source *sql.Source, names []string, name string) (sql.Ref, bool) {
	for i, result := range block.Results {
		ref, plain := result.Expr.Column()
		own := result.Alias
		switch {
		case result.Star:
			ours := len(block.Sources) == 1 || sql.SameName(result.Table, source.Label)
			return sql.Ref{Table: source.Label, Column: name}, ours && names == nil
		case names != nil:
			own = names[min(i, len(names)-1)]
		case own == "" && plain:
			own = ref.Column
		case own == "" && result.Expr.Mentions(name) > 0:
			return ref, false // "s COLLATE x" is called s too.
		}
		if sql.SameName(own, name) {
			return ref, plain
		}
	}
	return sql.Ref{}, false
}

package plan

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
	if table := p.tables[source]; table != nil {
		return table.Heap.Column(name) != nil
	}
	if source.Name == "" {
		return false // SQLite renames such a column of a subquery.
	}
	c, object := p.findRelation(source.Schema, source.Name)
	if object == nil || object.Type != "table" || !strings.Contains(sql.Fold(object.SQL), name) {
		return false
	}
	table, err := p.conn.Describe(c.Schema, object.Name, c.Objects)
	return err != nil || table == nil || table.Column(name) != nil
}

package plan

import (
	"cmp"
	"slices"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
)

// resolver returns the column of an indexed table that a reference is sure to mean.
type resolver func(sql.Ref) (column string, ok bool)

// scope is how a clause sees an indexed table.
type scope struct {
	table *catalog.Table
	// block has the clause, and source is the table there, or a subquery that reads it.
	block   *sql.Block
	source  *sql.Source
	resolve resolver
	// inner is the scope inside that subquery, and origin returns the expression there
	// that a column of the subquery has. Both are nil in the table's own block.
	inner  *scope
	origin func(sql.Ref) (sql.Expr, bool)
	// textOnly says that a column may have lost its affinity on the way here.
	textOnly bool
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

// sharesColumns reports whether USING or NATURAL makes one name mean two columns.
func sharesColumns(block *sql.Block) bool {
	return slices.ContainsFunc(block.Sources, func(s *sql.Source) bool { return s.Natural || s.Using != nil })
}

// computed returns the expression that a column of a subquery has, if that is not
// just a column of the table, and the scope in which to read it.
func (in scope) computed(e sql.Expr) (sql.Expr, scope, bool) {
	ref, isColumn := e.Column()
	if !isColumn || in.inner == nil {
		return e, in, false
	}
	origin, ok := in.origin(ref)
	inner := *in.inner
	inner.nullable, inner.textOnly = in.nullable, in.textOnly
	if _, isColumn := origin.Column(); ok && isColumn {
		return inner.computed(origin)
	}
	return origin, inner, ok
}

// aliased returns the result that a reference means if no source has such a column.
func aliased(block *sql.Block, ref sql.Ref) (sql.Expr, bool) {
	i := slices.IndexFunc(block.Results, func(r sql.Result) bool { return r.Alias != "" && sql.SameName(r.Alias, ref.Column) })
	if i < 0 || ref.Table != "" {
		return sql.Expr{}, false
	}
	return block.Results[i].Expr, true
}

// mayNameAlias reports whether an expression has the name of one of a block's results.
func (p *planner) mayNameAlias(block *sql.Block, e sql.Expr) bool {
	return slices.ContainsFunc(e.Refs(), func(ref sql.Ref) bool {
		_, ok := aliased(block, ref)
		return ok
	})
}

// mayNameResult reports whether a clause may reach a key by another name.
func (p *planner) mayNameResult(clause sql.Expr, in scope) bool {
	return p.mayNameAlias(in.block, clause) || in.inner != nil && slices.ContainsFunc(clause.Refs(), func(ref sql.Ref) bool {
		_, ok := in.origin(ref)
		_, isColumn := in.resolve(ref)
		return ok && !isColumn
	})
}

// withoutAliases replaces each name that can only be a result's. It reports false if
// there is none.
func (p *planner) withoutAliases(e sql.Expr, in scope) (sql.Expr, bool) {
	if !p.mayNameAlias(in.block, e) || e.HasQuery() {
		return e, false
	}
	var edits []sql.Edit
	for _, ref := range e.Refs() {
		result, ok := aliased(in.block, ref)
		// A name in the result is never an alias, so it must not be taken for one next.
		if ok && len(p.sourcesOf(in.block, []sql.Ref{ref})) == 0 && p.namesOnlyColumns(result, in) {
			edits = append(edits, sql.Edit{Span: ref.Span, Text: " (" + result.Numbered() + ") "})
		}
	}
	return sql.ParseExpr(e.Standalone(edits)), edits != nil
}

func (p *planner) namesOnlyColumns(e sql.Expr, in scope) bool {
	return !slices.ContainsFunc(e.Refs(), func(ref sql.Ref) bool {
		_, isAlias := aliased(in.block, ref)
		return isAlias && len(p.sourcesOf(in.block, []sql.Ref{ref})) == 0
	})
}

// mayShadowTruth reports whether TRUE or FALSE in an expression may be the name of an
// alias or a column, which SQLite prefers to the constant.
func (p *planner) mayShadowTruth(e sql.Expr) bool {
	return e.Has("true") && p.mayBeName("true") || e.Has("false") && p.mayBeName("false")
}

func (p *planner) mayBeName(word string) bool {
	// SQLite renames such a column of a subquery or a view.
	hasColumn := func(source *sql.Source) bool {
		table := p.describe(source)
		return table != nil && table.Column(word) != nil
	}
	return slices.ContainsFunc(p.query.Blocks, func(block *sql.Block) bool {
		_, isAlias := aliased(block, sql.Ref{Column: word})
		return isAlias || slices.ContainsFunc(block.Sources, hasColumn)
	})
}

// mayHaveColumn is true wherever the source's columns are not known.
func (p *planner) mayHaveColumn(source *sql.Source, name string) bool {
	table := p.describe(source)
	return table == nil || table.Column(name) != nil || table.IsRowid(name)
}

// describe returns nil unless a source is an ordinary table.
func (p *planner) describe(source *sql.Source) *heap.Table {
	if table := p.tables[source]; table != nil {
		return table.Heap
	}
	table, known := p.described[source]
	if known || source.Name == "" {
		return table
	}
	if c, object := p.findRelation(source.Schema, source.Name); object != nil {
		var err error
		table, err = p.conn.Describe(c.Schema, object.Name, c.Objects)
		p.err = cmp.Or(p.err, err)
	}
	p.described[source] = table
	return table
}

package plan

import "github.com/biscuitsql/biscuitsql/sql"

// pushedDown returns what the blocks around this one require of the table: a
// condition on a view, a subquery or a common table narrows the table inside it.
func (p *planner) pushedDown(block *sql.Block, source *sql.Source, inner scope) *Predicate {
	outerBlock, outerSource := p.readerOf(block)
	if outerBlock == nil || !block.Limit.Empty() || !p.isRowByRow(block) || !hasOwnLabel(outerBlock, outerSource) {
		return &Predicate{}
	}
	outer := scope{table: inner.table, nullable: inner.nullable || outerBlock.Nullable(outerSource), hinted: inner.hinted}
	outer.resolve = func(ref sql.Ref) (string, bool) {
		if from, ok := origin(block, source, outerSource.Columns, ref.Column); ok && mayMean(outerBlock, outerSource, ref) {
			return inner.resolve(from)
		}
		return "", false
	}
	filter, _, _ := p.predicateOf(outerBlock.Where, outer)
	if outerSource.Join&sql.RightJoin == 0 {
		on, _, _ := p.predicateOf(outerSource.On, outer)
		filter = and(filter, on)
	}
	return and(filter, p.pushedDown(outerBlock, outerSource, outer))
}

// readerOf returns the source that a block is the body of, and its block.
func (p *planner) readerOf(body *sql.Block) (*sql.Block, *sql.Source) {
	for _, block := range p.query.Blocks {
		for _, source := range block.Sources {
			if len(source.Arms) == 1 && source.Arms[0] == body && block != body {
				return block, source
			}
		}
	}
	return nil, nil
}

// origin returns the reference inside a block that its result column of that name
// passes on, if it is sure to be the first of that name and may be the source'path.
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

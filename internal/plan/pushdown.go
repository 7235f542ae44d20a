package plan

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// pushedDown returns what the blocks around this one require of the table.
//
// This is the rule "push-down". A condition on a view, a subquery or a common table
// narrows the table inside it, if each row there comes from one row of the table. So
// it does through DISTINCT and UNION, if rows that count as equal have the same text.
func (p *planner) pushedDown(inner scope) *Predicate {
	if !inner.block.Limit.Empty() || p.aggregates(inner.block) {
		return &Predicate{}
	}
	outer, ok := p.scopeAround(inner)
	if !ok {
		return &Predicate{}
	}
	filter, _, _ := p.predicateOf(outer.block.Where, outer)
	if outer.source.Join&sql.RightJoin == 0 {
		on, _, _ := p.predicateOf(outer.source.On, outer)
		filter = and(filter, on)
	}
	return and(by(pushDownRule, filter), p.pushedDown(outer))
}

// scopeAround returns how the block that reads a subquery sees the table inside it.
func (p *planner) scopeAround(inner scope) (scope, bool) {
	block, source := p.readerOf(inner.block)
	if block == nil || !hasOwnLabel(block, source) {
		return inner, false
	}
	outer := inner
	outer.block, outer.source, outer.inner = block, source, &inner
	outer.nullable = inner.nullable || block.Nullable(source)
	outer.textOnly = inner.textOnly || inner.block.Compound || inner.block.Distinct
	outer.origin = func(ref sql.Ref) (sql.Expr, bool) {
		if !mayMean(block, source, ref) {
			return sql.Expr{}, false
		}
		return p.origin(inner, source, ref.Column)
	}
	outer.resolve = func(ref sql.Ref) (string, bool) {
		origin, ok := outer.origin(ref)
		if from, isColumn := origin.Column(); ok && isColumn {
			return inner.resolve(from)
		}
		return "", false
	}
	return outer, true
}

// readerOf returns the source that a block is an arm of, and its block.
func (p *planner) readerOf(arm *sql.Block) (*sql.Block, *sql.Source) {
	for _, block := range p.query.Blocks {
		for _, source := range block.Sources {
			if slices.Contains(source.Arms, arm) && block != arm {
				return block, source
			}
		}
	}
	return nil, nil
}

// origin returns the expression in an arm that gives the reader's column of that name.
func (p *planner) origin(in scope, reader *sql.Source, name string) (sql.Expr, bool) {
	arm, first := in.block, reader.Arms[0]
	if !arm.Compound && !arm.Distinct {
		return resultNamed(in, reader.Columns, name)
	}
	// The first arm names a compound's columns, and gives their affinity and collation.
	names, results := p.withoutStars(first), p.withoutStars(arm)
	i := position(names, reader.Columns, name)
	if i < 0 || len(names) != len(results) {
		return sql.Expr{}, false
	}
	compares := arm.Merged || arm.Distinct
	return results[i].Expr, p.isText(first, names[i].Expr, compares) && p.isText(arm, results[i].Expr, compares)
}

func resultNamed(in scope, names []string, name string) (sql.Expr, bool) {
	i := position(in.block.Results, names, name)
	if i < 0 {
		return sql.Expr{}, false
	}
	result := in.block.Results[i]
	if !result.Star {
		return result.Expr, true
	}
	// If the source has no such column, the scope does not resolve this.
	ours := len(in.block.Sources) == 1 || sql.SameName(result.Table, in.source.Label)
	return sql.ParseExpr(sql.Quote(in.source.Label) + "." + sql.Quote(name)), ours && names == nil
}

// position returns the place of the first result that has a name, or of a star before
// it, or -1 if it is in doubt. Names, if there are any, replace the results' own.
func position(results []sql.Result, names []string, name string) int {
	for i, result := range results {
		ref, plain := result.Expr.Column()
		own := result.Alias
		switch {
		case result.Star:
			return i
		case names != nil:
			own = names[min(i, len(names)-1)]
		case own == "" && plain:
			own = ref.Column
		case own == "" && result.Expr.Mentions(name) > 0:
			return -1 // "s COLLATE x" is called s too.
		}
		if sql.SameName(own, name) {
			return i
		}
	}
	return -1
}

// withoutStars returns a block's results with each star spelled out, or none.
func (p *planner) withoutStars(block *sql.Block) (results []sql.Result) {
	for _, result := range block.Results {
		if !result.Star {
			results = append(results, result)
			continue
		}
		if len(block.Sources) != 1 || p.describe(block.Sources[0]) == nil {
			return nil
		}
		for _, column := range p.describe(block.Sources[0]).Columns {
			results = append(results, sql.Result{Expr: sql.ParseExpr(sql.Quote(column.Name))})
		}
	}
	return results
}

// isText reports whether a result is a TEXT column, whose affinity changes no value's
// text. If rows are compared, its collation must also tell all texts apart.
func (p *planner) isText(block *sql.Block, e sql.Expr, compared bool) bool {
	ref, isColumn := e.Column()
	return isColumn && slices.ContainsFunc(block.Sources, func(source *sql.Source) bool {
		table := p.describe(source)
		if table == nil || !mayMean(block, source, ref) {
			return false
		}
		column := table.Column(ref.Column)
		return column != nil && column.Affinity == value.TextAffinity && (column.Collation == "binary" || !compared)
	})
}

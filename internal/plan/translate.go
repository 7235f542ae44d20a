package plan

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/sql"
)

// translator turns one clause into a predicate for one table.
type translator struct {
	*planner
	scope
	// repeats has, for each partial index that may be used, the conjuncts of the
	// clause that repeat its condition.
	repeats    map[*catalog.Index][]*sql.Condition
	canonicals map[sql.Expr]string
}

func (p *planner) newTranslator(in scope) *translator {
	return &translator{planner: p, scope: in, repeats: map[*catalog.Index][]*sql.Condition{}, canonicals: map[sql.Expr]string{}}
}

// predicateOf returns a predicate that passes every row for which a clause is true. If it
// passes no other it is exact; otherwise settled has the terms that all of its
// rows satisfy.
func (p *planner) predicateOf(clause sql.Expr, in scope) (filter *Predicate, exact bool, settled []sql.Expr) {
	filter = &Predicate{}
	if clause.Empty() || !mentionsKey(clause, in) {
		return filter, clause.Empty(), nil
	}
	t := p.newTranslator(in)
	conjuncts := p.condition(clause).Conjuncts()
	t.findPartialIndexes(conjuncts)
	exacts := make([]bool, len(conjuncts))
	for i, conjunct := range conjuncts {
		var part *Predicate
		part, exacts[i] = t.translate(conjunct, false)
		filter = and(filter, part)
	}
	filter, implied := t.withinPartialIndexes(filter)
	var open []sql.Expr // Both bounds of a BETWEEN have one term.
	for i, conjunct := range conjuncts {
		if !exacts[i] && !slices.Contains(implied, conjunct) {
			open = append(open, conjunct.Term)
		} else if len(conjunct.Args) == 0 && !conjunct.Term.Empty() {
			settled = appendNew(settled, conjunct.Term)
		}
	}
	return filter, len(open) == 0, slices.DeleteFunc(settled, func(term sql.Expr) bool { return slices.Contains(open, term) })
}

// mentionsKey spares most statements the parser.
func mentionsKey(clause sql.Expr, in scope) bool {
	return slices.ContainsFunc(clause.Refs(), func(ref sql.Ref) bool {
		name, ok := in.resolve(ref)
		return ok && slices.ContainsFunc(in.table.Watched, func(key string) bool { return sql.SameName(key, name) })
	})
}

// translate pushes negation down to the comparisons, which De Morgan's laws allow
// in three-valued logic too. What no index answers passes every row.
func (t *translator) translate(c *sql.Condition, negated bool) (n *Predicate, exact bool) {
	switch c.Op {
	case sql.Not:
		return t.translate(c.Args[0], !negated)
	case sql.And, sql.Or:
		if (c.Op == sql.Or) != negated {
			return t.either(c.Args, negated)
		}
		n, exact = &Predicate{}, true
		for _, arg := range c.Args {
			part, partExact := t.translate(arg, negated)
			n, exact = and(n, part), exact && partExact
		}
		return n, exact
	}
	n, exact = t.offer(c, negated)
	if n == nil {
		return &Predicate{}, false
	}
	return n, exact
}

func (t *translator) either(branches []*sql.Condition, negated bool) (n *Predicate, exact bool) {
	n, exact = &Predicate{Or: true}, true
	for _, branch := range branches {
		part, partExact := t.translate(branch, negated)
		if part.IsAll() {
			// A set has no row of NULLs, which a constant would pass.
			part, partExact = t.constantBranch(branch, negated), true
			if part == nil || t.nullable {
				return &Predicate{}, false
			}
		}
		n.Args, exact = append(n.Args, part), exact && partExact
	}
	if n.indexes(nil) == nil {
		return &Predicate{}, false
	}
	return n, exact
}

// constantBranch serves a branch of OR that has no column, as in "?1 IS NULL OR s LIKE ?1".
// It passes every row or none.
func (t *translator) constantBranch(c *sql.Condition, negated bool) *Predicate {
	text := c.SQL()
	if text == "" || !t.isConstant(sql.ParseExpr(text)) {
		return nil
	}
	if negated {
		text = "NOT (" + text + ")"
	}
	truth := constant{text: "CASE WHEN " + text + " THEN 1 ELSE 0 END"}
	return &Predicate{Constant: evaluator([]constant{truth}, method.Unconverted, true), Label: bracketed(describe(c, negated))}
}

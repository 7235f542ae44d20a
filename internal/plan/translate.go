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
	// isWhere says that the clause is the WHERE of the table's own block.
	isWhere bool
}

func (p *planner) newTranslator(in scope) *translator {
	return &translator{planner: p, scope: in, repeats: map[*catalog.Index][]*sql.Condition{}, canonicals: map[sql.Expr]string{}}
}

// predicateOf returns a predicate that passes every row for which a clause is true. If it
// passes no other it is exact; otherwise settled has the terms that all of its
// rows satisfy.
func (p *planner) predicateOf(clause sql.Expr, in scope) (filter *Predicate, exact bool, settled []sql.Expr) {
	filter = &Predicate{}
	if clause.Empty() || !mentionsKey(clause, in) && !p.mayNameResult(clause, in) {
		return filter, clause.Empty(), nil
	}
	t := p.newTranslator(in)
	t.isWhere = in.inner == nil && clause == in.block.Where
	conjuncts := p.condition(clause).Conjuncts()
	t.findPartialIndexes(conjuncts)
	exacts := make([]bool, len(conjuncts))
	for i, conjunct := range conjuncts {
		var part *Predicate
		part, exacts[i] = t.translate(conjunct, false)
		if part.usesIndex() {
			filter = and(filter, part)
		} else {
			exacts[i] = false // SQLite tests a constant as cheaply.
		}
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
	return t.term(c, negated)
}

// maxRestatements bounds the uses of rules in one plan.
const maxRestatements = 4096

// term offers a comparison to the methods, and failing that to each rule.
func (t *translator) term(c *sql.Condition, negated bool) (n *Predicate, exact bool) {
	if n := t.constantTerm(c, negated); n != nil {
		return n, true
	}
	if c.Op == sql.Opaque {
		return &Predicate{}, false
	}
	c = t.constantOnTheRight(c)
	if n, exact := t.offer(c, negated); n != nil {
		return n, exact
	}
	for _, rule := range termRules() {
		if t.restatements == maxRestatements {
			break
		}
		t.restatements++
		if n, exact := rule.apply(t, c, negated); n != nil && !n.IsAll() {
			return by(rule.name, n), exact
		}
	}
	return &Predicate{}, false
}

func (t *translator) either(conditions []*sql.Condition, negated bool) (n *Predicate, exact bool) {
	args, exact := t.branches(conditions, negated)
	return &Predicate{Or: args != nil, Args: args}, exact
}

// constantTerm serves a term that has no column, as in "?1 IS NULL OR s LIKE ?1".
// It passes every row or none.
func (t *translator) constantTerm(c *sql.Condition, negated bool) *Predicate {
	if len(c.Subject.Refs()) > 0 {
		return nil
	}
	text := c.SQL()
	if text == "" || !t.isConstant(sql.ParseExpr(text)) {
		return nil
	}
	if negated {
		text = "NOT (" + text + ")"
	}
	truth := constant{text: "CASE WHEN " + text + " THEN 1 ELSE 0 END"}
	return &Predicate{Constant: evaluator([]constant{truth}, method.Unconverted, true), Label: bracketed(describeConstant(c, negated))}
}

// describeConstant shows a subject that a rule has taken out of a larger one.
func describeConstant(c *sql.Condition, negated bool) string {
	if len(c.Term.Refs()) == 0 || !c.Op.ReadsText() {
		return describe(c, negated)
	}
	return c.Subject.Text() + " in place of the column"
}

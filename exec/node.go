package exec

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/internal/bitmap"
	"github.com/biscuitsql/biscuitsql/internal/rowset"
	"github.com/biscuitsql/biscuitsql/sql"
)

// node is a filter whose constants are not yet known: a leaf that bind completes,
// or else the AND or the OR of args. The zero node is every row.
type node struct {
	bind  func(*binder) (*rowset.Filter, error)
	index string

	or   bool
	args []*node
}

func (n *node) isAll() bool { return n.bind == nil && !n.or && len(n.args) == 0 }

func and(a, b *node) *node {
	switch {
	case b.isAll():
		return a
	case a.isAll():
		return b
	case a.bind == nil && !a.or:
		return &node{args: append(slices.Clip(a.args), b)}
	}
	return &node{args: []*node{a, b}}
}

// indexes appends the names of the indexes that the node uses.
func (n *node) indexes(names []string) []string {
	if n.index != "" && !slices.Contains(names, n.index) {
		names = append(names, n.index)
	}
	for _, arg := range n.args {
		names = arg.indexes(names)
	}
	return names
}

func (n *node) filter(b *binder) (_ *rowset.Filter, err error) {
	if n.bind != nil {
		return n.bind(b)
	}
	f := &rowset.Filter{Or: n.or, Args: make([]*rowset.Filter, len(n.args))}
	for i := 0; err == nil && i < len(n.args); i++ {
		f.Args[i], err = n.args[i].filter(b)
	}
	return f, err
}

// translator turns one clause into a node for one table.
type translator struct {
	*planner
	scope
	// repeats has, for each partial index that may be used, the conjuncts of the
	// clause that repeat its condition.
	repeats map[*catalog.Index][]*sql.Condition
}

// filterOf returns a node that passes every row for which a clause is true. If it
// passes no other it is exact; otherwise settled has the terms that all of its
// rows satisfy.
func (p *planner) filterOf(clause sql.Expr, in scope) (filter *node, exact bool, settled []sql.Expr) {
	filter = &node{}
	if clause.Empty() || !mentionsKey(clause, in) {
		return filter, clause.Empty(), nil
	}
	t := &translator{p, in, map[*catalog.Index][]*sql.Condition{}}
	conjuncts := p.tree(clause).Conjuncts()
	t.findPartialIndexes(conjuncts)
	exacts := make([]bool, len(conjuncts))
	for i, conjunct := range conjuncts {
		var part *node
		part, exacts[i] = t.translate(conjunct, false)
		filter = and(filter, part)
	}
	filter, implied := t.withinPartialIndexes(filter)
	exact = true
	for i, conjunct := range conjuncts {
		if !exacts[i] && !slices.Contains(implied, conjunct) {
			exact = false
		} else if len(conjunct.Args) == 0 && !conjunct.Term.Empty() {
			settled = append(settled, conjunct.Term)
		}
	}
	return filter, exact, settled
}

// mentionsKey spares most statements the parser.
func mentionsKey(clause sql.Expr, in scope) bool {
	return slices.ContainsFunc(clause.Refs(), func(ref sql.Ref) bool {
		name, ok := in.resolve(ref)
		return ok && slices.ContainsFunc(in.table.Watched, func(key string) bool { return sql.SameName(key, name) })
	})
}

func (p *planner) tree(clause sql.Expr) *sql.Condition {
	if p.trees[clause] == nil {
		if p.trees == nil {
			p.trees = map[sql.Expr]*sql.Condition{}
		}
		p.trees[clause] = sql.ParseCondition(clause)
	}
	return p.trees[clause]
}

// translate pushes negation down to the comparisons, which De Morgan's laws allow
// in three-valued logic too. What no index answers passes every row.
func (t *translator) translate(c *sql.Condition, negated bool) (n *node, exact bool) {
	switch c.Op {
	case sql.Not:
		return t.translate(c.Args[0], !negated)
	case sql.And, sql.Or:
		if (c.Op == sql.Or) != negated {
			return t.either(c.Args, negated)
		}
		n, exact = &node{}, true
		for _, arg := range c.Args {
			part, partExact := t.translate(arg, negated)
			n, exact = and(n, part), exact && partExact
		}
		return n, exact
	}
	if n, exact = t.leaf(c, negated); n == nil {
		return &node{}, false
	}
	return n, exact
}

func (t *translator) either(branches []*sql.Condition, negated bool) (n *node, exact bool) {
	n, exact = &node{or: true}, true
	for _, branch := range branches {
		part, partExact := t.translate(branch, negated)
		if part.isAll() {
			// A set has no row of NULLs, which a constant would pass.
			if part, partExact = t.constantBranch(branch, negated), true; part == nil || t.nullable {
				return &node{}, false
			}
		}
		n.args, exact = append(n.args, part), exact && partExact
	}
	if n.indexes(nil) == nil {
		return &node{}, false
	}
	return n, exact
}

// findPartialIndexes compares conditions by their spelling, much as SQLite does.
func (t *translator) findPartialIndexes(conjuncts []*sql.Condition) {
	for _, index := range t.table.Indexes {
		if index.Where == "" || index.Dormant {
			continue
		}
		var found []*sql.Condition
		for _, required := range sql.ParseCondition(sql.ParseExpr(index.Where)).Conjuncts() {
			found = append(found, t.findConjunct(conjuncts, required))
		}
		if !slices.Contains(found, nil) {
			t.repeats[index] = found
		}
	}
}

func (t *translator) findConjunct(conjuncts []*sql.Condition, required *sql.Condition) *sql.Condition {
	for _, c := range conjuncts {
		if c.Canonical() == required.Canonical() && !slices.ContainsFunc(c.Refs(), func(ref sql.Ref) bool {
			name, ok := t.resolve(ref)
			return !ok || !sql.SameName(name, ref.Column)
		}) {
			return c
		}
	}
	return nil
}

// withinPartialIndexes adds that a row is in each partial index that filter uses,
// and returns the conjuncts that this settles.
func (t *translator) withinPartialIndexes(filter *node) (_ *node, implied []*sql.Condition) {
	used := filter.indexes(nil)
	for i, column := range t.table.Columns {
		if column.Key == "" && slices.Contains(used, column.Index.Name) {
			member := &rowset.Filter{Predicate: bitmap.Test{Others: true}, Column: i, Label: label(column, column.Index.Where)}
			filter = and(filter, &node{bind: func(*binder) (*rowset.Filter, error) { return member, nil }})
			implied = append(implied, t.repeats[column.Index]...)
		}
	}
	return filter, implied
}

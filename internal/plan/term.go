package plan

import (
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/sql"
)

// offer asks each column whether it answers a term. It prefers the hinted index,
// and then an exact answer. It returns nil if there is none.
func (t *translator) offer(term *sql.Condition, negated bool) (best *Predicate, exact bool) {
	if t.textOnly && !term.Op.ReadsText() {
		return nil, false
	}
	bestRank := -1
	for _, column := range t.table.Columns {
		filter := t.filterOf(column, term, negated)
		if filter == nil {
			continue
		}
		rank := 0
		if filter.Exact {
			rank++
		}
		if sql.SameName(column.Index.Name, t.hinted) {
			rank += 2
		}
		if rank > bestRank {
			best, bestRank = &Predicate{Filter: filter, Column: column, Label: label(column, describe(term, negated))}, rank
		}
	}
	return best, best != nil && best.Filter.Exact
}

func (t *translator) filterOf(column *catalog.Column, term *sql.Condition, negated bool) *method.Filter {
	filterer, ok := column.Indexer.(method.Filterer)
	if !ok || !t.mayUse(column) {
		return nil
	}
	filter := filterer.Filter(term, negated, &offer{translator: t, column: column})
	if filter == nil || filter.PassesNull && t.nullable {
		return nil // A set has no place for an outer join's row of NULLs.
	}
	if filter.MayDoubt {
		filter.Exact = filter.Exact && !t.rechecks
		t.MayDoubt = t.MayDoubt || filter.Exact
	}
	return filter
}

func (t *translator) mayUse(column *catalog.Column) bool {
	return !column.Membership && (column.Index.Where == "" || t.repeats[column.Index] != nil)
}

func (t *translator) constantOnTheRight(c *sql.Condition) *sql.Condition {
	mirrored, ok := c.Op.Mirrored()
	if !ok || !t.isConstant(c.Subject) || c.Subject.Has("collate") { // The left side's collation wins.
		return c
	}
	constant := c.Subject
	if constant.Is("true") || constant.Is("false") {
		constant = sql.ParseExpr("0 + " + constant.Text()) // On the left it is only a number.
	}
	return &sql.Condition{Op: mirrored, Term: c.Term, Negative: c.Negative, IsBound: c.IsBound, Subject: c.Values[0], Values: []sql.Expr{constant}}
}

// describe gives a condition much as it was written.
func describe(c *sql.Condition, negated bool) string {
	switch {
	case c.Op == sql.Not:
		return describe(c.Args[0], !negated)
	case len(c.Args) > 0 && negated:
		return "NOT (" + describe(c, false) + ")"
	case len(c.Args) > 0:
		return describeAll(c)
	case negated != c.Negative:
		return "NOT " + c.Text()
	}
	return c.Text()
}

func describeAll(c *sql.Condition) string {
	parts := make([]string, len(c.Args))
	for i, arg := range c.Args {
		parts[i] = describe(arg, false)
		if len(arg.Args) > 1 {
			parts[i] = "(" + parts[i] + ")"
		}
	}
	if c.Op == sql.Or {
		return strings.Join(parts, " OR ")
	}
	return strings.Join(parts, " AND ")
}

// isConstant reports whether an expression has one value throughout an execution.
func (p *planner) isConstant(e sql.Expr) bool {
	return len(e.Refs()) == 0 && p.isPlain(e)
}

func (p *planner) allConstant(exprs []sql.Expr) bool {
	return !slices.ContainsFunc(exprs, func(e sql.Expr) bool { return !p.isConstant(e) })
}

// isPlain reports whether an expression depends on nothing but the columns it names.
func (p *planner) isPlain(e sql.Expr) bool {
	return !e.HasQuery() && !p.mayShadowTruth(e) && !slices.ContainsFunc(e.Functions(), func(name string) bool { return !p.isStandard(name) })
}

func (p *planner) constants(to method.Conversion, exprs ...sql.Expr) method.Constants {
	return evaluator(newConstants(exprs), to, p.schema.TermSettings().UTF8)
}

// canonical returns the text by which an index on the table would know an
// expression, or "" if it has a column that may be another table's.
func (in scope) canonical(e sql.Expr) string {
	known := true
	text := e.MapColumns(func(ref sql.Ref) string {
		name, ok := in.resolve(ref)
		known = known && ok
		return sql.Quote(name)
	})
	if !known {
		return ""
	}
	return sql.ParseExpr(text).Canonical()
}

// offer is the method.Scope of one column.
type offer struct {
	*translator
	column *catalog.Column
}

func (o *offer) Key(e sql.Expr) (int, bool) {
	if o.column.Membership {
		return 0, true // It is offered only its own test.
	}
	canonical, ok := o.canonicals[e]
	if !ok {
		canonical = o.canonical(e)
		o.canonicals[e] = canonical
	}
	i := slices.IndexFunc(o.column.Keys, func(key catalog.Key) bool {
		// An expression may make something of an outer join's NULLs.
		return key.Canonical == canonical && (key.Plain || !o.nullable)
	})
	return i, i >= 0
}

func (o *offer) IsConstant(e sql.Expr) bool { return o.isConstant(e) }

func (o *offer) Constants(to method.Conversion, exprs ...sql.Expr) method.Constants {
	return o.constants(to, exprs...)
}

func (o *offer) IsStandard(function string) bool { return o.isStandard(function) }

func (o *offer) Settings() *method.Settings { return o.schema.TermSettings() }

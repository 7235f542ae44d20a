package exec

import (
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/rowset"
	"github.com/biscuitsql/biscuitsql/sql"
)

// subject is the indexed column that answers for an expression.
type subject struct {
	*catalog.Column
	number int
	// wrapper is "lower" or "upper" if the expression is that of the column.
	wrapper string
}

func label(column *catalog.Column, condition string) string {
	return "USING " + strings.ToUpper(column.Index.Method) + " INDEX " + column.Index.Name +
		" " + bracketed(sql.RestoreILike(condition))
}

// bracketed puts a condition on one line, for EXPLAIN.
func bracketed(condition string) string {
	return "(" + strings.Join(strings.Fields(condition), " ") + ")"
}

// leaf returns the node for one comparison, or nil.
func (t *translator) leaf(c *sql.Condition, negated bool) (n *node, exact bool) {
	if c.Op == sql.Opaque {
		return nil, false
	}
	if (c.Op == sql.Equal || c.Op == sql.Is) && t.isConstant(c.Subject) {
		c = &sql.Condition{Op: c.Op, Term: c.Term, Negative: c.Negative, Subject: c.Values[0], Values: []sql.Expr{c.Subject}}
		if c.Values[0].Is("true") || c.Values[0].Is("false") {
			c.Values[0] = sql.ParseExpr("0 + " + c.Values[0].Text()) // On the left it is only a number.
		}
	}
	if slices.ContainsFunc(c.Values, func(e sql.Expr) bool { return !t.isConstant(e) }) {
		return nil, false
	}
	patterns, values := t.subject(c.Subject, catalog.Biscuit), t.subject(c.Subject, catalog.Bitmap)
	switch {
	case c.Op == sql.Like || c.Op == sql.ILike || c.Op == sql.Glob:
		return t.patternLeaf(c, negated, patterns), true
	case slices.ContainsFunc(c.Values, sql.Expr.MayCoerce),
		c.Op == sql.Is && c.Values[0].Has("in"), // SQLite reads "IS (1 NOT IN ())" as IS TRUE.
		values != nil && !t.settings.compares(values.Column), patterns != nil && !t.settings.compares(patterns.Column):
		return nil, false
	case values != nil && values.wrapper == "":
		return t.bitmapLeaf(c, negated, values), true
	case (c.Op == sql.Equal || c.Op == sql.In) && !negated:
		return t.equalTextLeaf(c, patterns), false
	}
	return nil, false
}

// constantBranch serves a branch of OR that has no column, as in "?1 IS NULL OR s LIKE ?1".
// It passes every row or none.
func (t *translator) constantBranch(c *sql.Condition, negated bool) *node {
	if c.Op == sql.Not {
		return t.constantBranch(c.Args[0], !negated)
	}
	if len(c.Args) > 0 || c.Term.Empty() || !t.isConstant(c.Term) {
		return nil
	}
	not := ""
	if negated != c.Negative {
		not = "NOT "
	}
	text, shown := not+"("+c.Term.Numbered()+")", not+bracketed(c.Term.Text())
	truth := &constants{[]constant{{text: "CASE WHEN " + text + " THEN 1 ELSE 0 END"}}, conversions[heap.NoAffinity]}
	return &node{bind: func(b *binder) (*rowset.Filter, error) {
		values, err := b.values(truth)
		return &rowset.Filter{Or: err == nil && values[0].Int == 0, Label: shown}, err
	}}
}

// isConstant reports whether an expression has one value throughout an execution.
func (t *translator) isConstant(e sql.Expr) bool {
	shadowed := e.Has("true") && t.mayBeName("true") || e.Has("false") && t.mayBeName("false")
	return len(e.Refs()) == 0 && !e.HasQuery() && !shadowed &&
		!slices.ContainsFunc(e.Functions(), func(name string) bool { return t.trust(name) < heap.Steady })
}

// subject finds the column of a method that holds e, or else what e is the lower
// or upper case of.
func (t *translator) subject(e sql.Expr, method string) *subject {
	if found := t.holder(e, method); found != nil {
		return found
	}
	name, args, ok := e.Call()
	if !ok || len(args) != 1 || name != "lower" && name != "upper" || t.trust(name) != heap.Pure {
		return nil
	}
	found := t.holder(args[0], method)
	if found != nil {
		found.wrapper = name
	}
	return found
}

func (t *translator) holder(e sql.Expr, method string) (found *subject) {
	known := true
	key := sql.ParseExpr(e.MapColumns(func(ref sql.Ref) string {
		name, ok := t.resolve(ref)
		known = known && ok
		return sql.Quote(name)
	})).Canonical()
	for i, column := range t.table.Columns {
		usable := column.Index.Where == "" || t.repeats[column.Index] != nil
		// An expression may make something of an outer join's NULLs.
		if known && column.Key == key && column.Index.Method == method && usable && (column.Plain || !t.nullable) {
			if found == nil || sql.SameName(column.Index.Name, t.hinted) {
				found = &subject{Column: column, number: i}
			}
		}
	}
	return found
}

// describe returns a comparison's label for EXPLAIN.
func (s *subject) describe(c *sql.Condition, negated bool) string {
	text := c.Term.Text()
	if negated != c.Negative {
		text = "NOT " + text
	}
	return label(s.Column, text)
}

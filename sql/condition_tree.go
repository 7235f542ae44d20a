package sql

import (
	"strconv"
	"strings"
)

// Conjuncts returns the conditions that must all hold.
func (c *Condition) Conjuncts() []*Condition {
	if c.Op == And {
		return c.Args
	}
	return []*Condition{c}
}

// Canonical is Expr.Canonical for a whole tree.
func (c *Condition) Canonical() string {
	switch {
	case c.IsBound:
		return ParseExpr(c.Text()).Canonical()
	case len(c.Args) == 0:
		return c.Term.Canonical()
	}
	parts := make([]string, len(c.Args))
	for i, arg := range c.Args {
		parts[i] = arg.Canonical()
	}
	return strconv.Itoa(int(c.Op)) + "(" + strings.Join(parts, ", ") + ")"
}

// Refs returns the columns that the tree mentions.
func (c *Condition) Refs() []Ref {
	refs := c.Term.Refs()
	for _, arg := range c.Args {
		refs = append(refs, arg.Refs()...)
	}
	return refs
}

// Leaves returns the comparisons of a tree.
func (c *Condition) Leaves() []*Condition {
	if len(c.Args) == 0 {
		return []*Condition{c}
	}
	var leaves []*Condition
	for _, arg := range c.Args {
		leaves = append(leaves, arg.Leaves()...)
	}
	return leaves
}

// Text returns a comparison as it was written, for a person to read.
func (c *Condition) Text() string {
	if c.IsBound {
		return c.Subject.Text() + infixes[c.Op] + c.Values[0].Text()
	}
	return c.Term.Text()
}

var infixes = map[Op]string{
	And: " AND ", Or: " OR ", Like: " LIKE ", Glob: " GLOB ", Regexp: " REGEXP ", Is: " IS ",
	Equal: " = ", Less: " < ", LessEqual: " <= ", Greater: " > ", GreaterEqual: " >= ",
}

// SQL writes a tree from its operators and operands, which a rule may have changed,
// with each parameter as ?N.
func (c *Condition) SQL() string {
	var parts []string
	for _, arg := range c.Args {
		parts = append(parts, "("+arg.SQL()+")")
	}
	for _, v := range c.Values {
		parts = append(parts, v.Numbered())
	}
	subject := "(" + c.Subject.Numbered() + ")"
	switch c.Op {
	case Opaque:
		return c.Term.Numbered()
	case And, Or:
		return strings.Join(parts, infixes[c.Op])
	case Not:
		return "NOT " + parts[0]
	case Truth:
		return subject
	case IsNull:
		return subject + " ISNULL"
	case In:
		return subject + " IN (" + strings.Join(parts, ", ") + ")"
	case InQuery:
		return subject + " IN " + parts[0]
	case ILike:
		return ILikeFunction + "(" + subject + ", " + strings.Join(parts, ", ") + ")"
	case Contains:
		return "instr(" + subject + ", " + parts[0] + ") > 0"
	}
	return subject + infixes[c.Op] + "(" + strings.Join(parts, ") ESCAPE (") + ")"
}

// With returns a comparison with another subject.
func (c *Condition) With(subject Expr) *Condition {
	changed := *c
	changed.Subject = subject
	return &changed
}

package sql

import (
	"strconv"
	"strings"
	"sync"

	"vitess.io/vitess/go/vt/sqlparser"

	_ "github.com/biscuitsql/biscuitsql/internal/flagguard/restore" // Vitess must add no flags.
)

// Op is the operator of a Condition.
type Op uint8

// The operators. A negated comparison is Not around the plain one.
const (
	Opaque Op = iota // only SQLite can evaluate it
	And
	Or
	Not
	Like
	ILike
	Glob
	Equal
	In
	Is     // equal, or both NULL
	IsNull // ISNULL; "IS NULL" is Is
	Truth  // a bare operand
)

// IsPattern reports whether the operator matches its subject against a pattern.
func (op Op) IsPattern() bool { return op == Like || op == ILike || op == Glob }

// Condition is a node of a WHERE or ON clause.
type Condition struct {
	Op   Op
	Args []*Condition // of And, Or and Not

	Term     Expr // the whole comparison, with any NOT inside it
	Negative bool // Term has such a NOT, or is <>
	Subject  Expr
	Values   []Expr // the pattern and its escape, the other side, or IN's list
}

var newParser = sync.OnceValues(func() (*sqlparser.Parser, error) { return sqlparser.New(sqlparser.Options{}) })

// ParseCondition reads a condition. What it cannot read is Opaque.
func ParseCondition(e Expr) *Condition {
	var k skeleton
	k.addCondition(e)
	if parser, err := newParser(); err == nil && len(k.operands) <= maxOperands {
		tree, _ := parser.ParseStrictDDL("select 1 from dual where " + k.text.String())
		if query, ok := tree.(*sqlparser.Select); ok && query.Where != nil {
			return k.condition(query.Where.Expr)
		}
	}
	return &Condition{Term: e}
}

func (k *skeleton) condition(node sqlparser.Expr) *Condition {
	switch node := node.(type) {
	case *sqlparser.AndExpr:
		return join(And, k.condition(node.Left), k.condition(node.Right))
	case *sqlparser.OrExpr:
		return join(Or, k.condition(node.Left), k.condition(node.Right))
	case *sqlparser.NotExpr:
		return negate(k.condition(node.Expr), true)
	case *sqlparser.ComparisonExpr:
		return k.comparison(node)
	case *sqlparser.IsExpr:
		leaf := k.leaf(IsNull, node.Left)
		leaf.Negative = node.Right == sqlparser.IsNotNullOp
		return negate(leaf, leaf.Negative)
	case *sqlparser.FuncExpr:
		if node.Name.EqualString("ilike") {
			return k.leaf(ILike, node.Exprs...)
		}
		return k.leaf(Opaque, node.Exprs...)
	}
	return k.leaf(Truth, node)
}

var comparisons = map[sqlparser.ComparisonExprOperator]struct {
	op      Op
	negated bool
}{
	sqlparser.LikeOp: {Like, false}, sqlparser.NotLikeOp: {Like, true},
	sqlparser.RegexpOp: {Glob, false}, sqlparser.NotRegexpOp: {Glob, true},
	sqlparser.EqualOp: {Equal, false}, sqlparser.NotEqualOp: {Equal, true},
	sqlparser.InOp: {In, false}, sqlparser.NotInOp: {In, true},
	sqlparser.NullSafeEqualOp: {Is, false},
}

func (k *skeleton) comparison(node *sqlparser.ComparisonExpr) *Condition {
	operands := []sqlparser.Expr{node.Left, node.Right}
	if list, ok := node.Right.(sqlparser.ValTuple); ok {
		operands[1] = list[0]
	}
	if node.Escape != nil {
		operands = append(operands, node.Escape)
	}
	kind := comparisons[node.Operator]
	leaf := k.leaf(kind.op, operands...)
	if leaf.Op == In {
		list := leaf.Values[0]
		leaf.Values = list.inside(list.from).List()
	}
	if leaf.Negative = kind.negated; leaf.Op == Is {
		words, _ := splitTerm(leaf.Term)
		leaf.Negative = strings.HasPrefix(forms[words], "not")
	}
	return negate(leaf, kind.negated)
}

func (k *skeleton) leaf(op Op, nodes ...sqlparser.Expr) *Condition {
	leaf := &Condition{Op: op}
	for i, node := range nodes {
		placeholder, ok := node.(*sqlparser.Argument)
		if !ok {
			return &Condition{}
		}
		n, _ := strconv.Atoi(placeholder.Name[1:])
		if i == 0 {
			leaf.Subject, leaf.Term = k.operands[n], k.terms[n]
		} else {
			leaf.Values = append(leaf.Values, k.operands[n])
		}
	}
	return leaf
}

func join(op Op, left, right *Condition) *Condition {
	if left.Op != op {
		left = &Condition{Op: op, Args: []*Condition{left}}
	}
	if right.Op == op {
		left.Args = append(left.Args, right.Args...)
	} else {
		left.Args = append(left.Args, right)
	}
	return left
}

func negate(c *Condition, really bool) *Condition {
	if !really {
		return c
	}
	return &Condition{Op: Not, Args: []*Condition{c}}
}

// Conjuncts returns the conditions that must all hold.
func (c *Condition) Conjuncts() []*Condition {
	if c.Op == And {
		return c.Args
	}
	return []*Condition{c}
}

// Canonical is Expr.Canonical for a whole tree.
func (c *Condition) Canonical() string {
	if len(c.Args) == 0 {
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

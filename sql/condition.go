package sql

import (
	"strconv"
	"strings"
	"sync"

	"vitess.io/vitess/go/vt/sqlparser"

	_ "github.com/biscuitsql/biscuitsql/internal/flagguard/restore"  // Vitess must add no flags.
	_ "github.com/biscuitsql/biscuitsql/internal/protoguard/restore" // Nor any protobuf file.
)

// Op is the operator of a Condition.
type Op uint8

// The operators. A negated comparison is Not around the plain one, and BETWEEN is
// the And of its two bounds.
const (
	Opaque Op = iota // only SQLite can evaluate it
	And
	Or
	Not
	Like
	ILike
	Glob
	Regexp
	Contains // instr(Subject, Values[0]) > 0, which only a planner's rule makes
	Equal
	Less
	LessEqual
	Greater
	GreaterEqual
	In
	InQuery // Values[0] is a SELECT in brackets
	Is      // equal, or both NULL
	IsNull  // ISNULL; "IS NULL" is Is
	Truth   // a bare operand, such as a column, a call or EXISTS
)

// IsPattern reports whether the operator matches its subject against wildcards.
func (op Op) IsPattern() bool { return op == Like || op == ILike || op == Glob }

// ReadsText reports whether the operator searches the text of its subject. Such an
// operator is a function, so affinity and collation play no part in it.
func (op Op) ReadsText() bool { return op.IsPattern() || op == Regexp || op == Contains }

// IsRange reports whether the operator is one of <, <=, > and >=.
func (op Op) IsRange() bool { return Less <= op && op <= GreaterEqual }

// Mirrored returns the operator that means the same when the sides are exchanged.
func (op Op) Mirrored() (Op, bool) {
	mirrored, ok := mirrors[op]
	return mirrored, ok
}

var mirrors = map[Op]Op{Equal: Equal, Is: Is, Less: Greater, Greater: Less, LessEqual: GreaterEqual, GreaterEqual: LessEqual}

// Condition is a node of a WHERE or ON clause.
type Condition struct {
	Op   Op
	Args []*Condition // of And, Or and Not

	Term     Expr // the whole comparison, with any NOT inside it
	Negative bool // Term has such a NOT, or is <>
	Subject  Expr
	Values   []Expr // the pattern and its escape, the other side, or IN's list
	// IsBound says that it is one half of Term, which is a BETWEEN.
	IsBound bool
}

var newParser = sync.OnceValues(func() (*sqlparser.Parser, error) { return sqlparser.New(sqlparser.Options{}) })

// parseSkeleton has vitess read an expression. It returns nil if that fails.
func parseSkeleton(k *skeleton) sqlparser.Expr {
	parser, err := newParser()
	if err != nil || len(k.operands) > maxOperands {
		return nil
	}
	tree, _ := parser.ParseStrictDDL("select 1 from dual where " + k.text.String())
	if query, ok := tree.(*sqlparser.Select); ok && query.Where != nil {
		return query.Where.Expr
	}
	return nil
}

// ParseCondition reads a condition. What it cannot read is Opaque.
func ParseCondition(e Expr) *Condition {
	var k skeleton
	k.addCondition(e)
	if tree := parseSkeleton(&k); tree != nil {
		return k.condition(tree)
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
	case *sqlparser.BetweenExpr:
		return k.between(node)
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
	sqlparser.LessThanOp:      {Less, false}, sqlparser.LessEqualOp: {LessEqual, false},
	sqlparser.GreaterThanOp: {Greater, false}, sqlparser.GreaterEqualOp: {GreaterEqual, false},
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
	leaf.Negative = kind.negated
	// Vitess has one operator for each of these pairs.
	switch words, _ := regroup(splitTerm(leaf.Term)); {
	case leaf.Op == Glob && strings.Contains(words, "regexp"):
		leaf.Op = Regexp
	case leaf.Op == Is:
		leaf.Negative = strings.HasPrefix(forms[words], "not")
	case leaf.Op == In && leaf.Values[0].isList():
		list := leaf.Values[0]
		leaf.Values = list.inside(list.from).List()
	case leaf.Op == In:
		leaf.Op = InQuery
	}
	return negate(leaf, kind.negated)
}

func (k *skeleton) between(node *sqlparser.BetweenExpr) *Condition {
	low, high := k.leaf(GreaterEqual, node.Left, node.From), k.leaf(LessEqual, node.Left, node.To)
	low.IsBound, high.IsBound = true, true
	return negate(join(And, low, high), !node.IsBetween)
}

func (k *skeleton) leaf(op Op, nodes ...sqlparser.Expr) *Condition {
	leaf := &Condition{Op: op}
	for i, node := range nodes {
		n, ok := placeholderNumber(node)
		if !ok {
			return &Condition{}
		}
		if i == 0 {
			leaf.Subject, leaf.Term = k.operands[n], k.terms[n]
		} else {
			leaf.Values = append(leaf.Values, k.operands[n])
		}
	}
	return leaf
}

func placeholderNumber(node sqlparser.Expr) (int, bool) {
	placeholder, ok := node.(*sqlparser.Argument)
	if !ok {
		return 0, false
	}
	n, err := strconv.Atoi(placeholder.Name[1:])
	return n, err == nil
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

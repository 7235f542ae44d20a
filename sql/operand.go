package sql

import (
	"slices"

	"vitess.io/vitess/go/vt/sqlparser"
)

// OperandKind is the outermost construct of an operand.
type OperandKind uint8

// The kinds of operand.
const (
	Atom     OperandKind = iota // a column, a value, or anything not listed here
	Binary                      // Name is the operator, between two Args
	Call                        // Name is the function
	Cast                        // Name is the type
	Collate                     // Name is the collation
	Case                        // Args are each WHEN and its THEN, and then any ELSE
	Selected                    // "(SELECT x)", which is x
)

// Operand is an expression, taken apart by one level.
type Operand struct {
	Kind OperandKind
	Name string // folded
	Args []Expr
	// Base is what CASE compares with each WHEN, if anything.
	Base Expr
}

// ParseOperand reads an expression that binds more tightly than = and LIKE.
func ParseOperand(e Expr) Operand {
	e = e.unbracketed()
	if e.Empty() || e.syntax.operandEnd(e.from) < e.to {
		return Operand{}
	}
	if operands, operators := e.splitAt(binaryOperators...); len(operators) > 0 {
		return parseBinary(e, operands, operators)
	}
	name, args, isCall := e.Call()
	switch {
	case e.at(e.to - 2).is("collate"):
		return Operand{Kind: Collate, Name: Fold(e.at(e.to - 1).value()), Args: []Expr{e.slice(e.from, e.to-2)}}
	case e.first().is("case") && e.first().pair == e.to-1:
		return parseCase(e.inside(e.from))
	case e.isBracketed():
		return parseSelected(e.inside(e.from))
	case isCall && e.first().is("cast") && len(args) == 1:
		as := args[0].findWord("as")
		return Operand{Kind: Cast, Name: Fold(args[0].slice(as+1, args[0].to).Text()), Args: []Expr{args[0].slice(args[0].from, as)}}
	case isCall:
		return Operand{Kind: Call, Name: name, Args: args}
	}
	return Operand{}
}

var binaryOperators = []string{"||", "->", "->>", "*", "/", "%", "+", "-", "&", "|", "<<", ">>", "<", "<=", ">", ">="}

// ranks spells each binary operator as one of MySQL's that binds as tightly.
var ranks = map[string]string{
	"||": "^", "->": "^", "->>": "^",
	"*": "*", "/": "*", "%": "*",
	"+": "+", "-": "+",
	"&": "|", "|": "|", "<<": "|", ">>": "|",
	"<": "<", "<=": "<", ">": "<", ">=": "<",
}

// splitAt cuts an operand at those of the binary operators that are outside brackets.
func (e Expr) splitAt(wanted ...string) (operands []Expr, operators []string) {
	start := e.from
	for i := e.from; i < e.to; i = e.syntax.after(i) {
		t := e.at(i)
		if t.role == operator && e.at(i-1).role == operand && t.isAny(wanted...) {
			operands, operators = append(operands, e.slice(start, i)), append(operators, t.text)
			start = i + 1
		}
	}
	return append(operands, e.slice(start, e.to)), operators
}

// parseBinary has vitess find the operator that applies last.
func parseBinary(e Expr, operands []Expr, operators []string) Operand {
	var k skeleton
	k.add("?", e, operands[0])
	for i, operator := range operators {
		k.add(ranks[operator]+" ?", e, operands[i+1])
	}
	var right sqlparser.Expr
	switch top := parseSkeleton(&k).(type) {
	case *sqlparser.BinaryExpr:
		right = top.Right
	case *sqlparser.ComparisonExpr:
		right = top.Right
	}
	n, ok := placeholderNumber(leftmost(right))
	if !ok {
		return Operand{}
	}
	return Operand{Kind: Binary, Name: operators[n-1], Args: []Expr{e.slice(e.from, operands[n-1].to), e.slice(operands[n].from, e.to)}}
}

func leftmost(node sqlparser.Expr) sqlparser.Expr {
	if binary, ok := node.(*sqlparser.BinaryExpr); ok {
		return leftmost(binary.Left)
	}
	return node
}

// parseCase has vitess read what lies between CASE and END.
func parseCase(e Expr) Operand {
	var k skeleton
	for keyword := "case"; keyword != ""; {
		end := e.findWord("when", "then", "else")
		if end == e.from {
			k.add(keyword, e)
		} else {
			k.add(keyword+" ?", e, e.slice(e.from, end))
		}
		keyword, e = e.at(end).text, e.slice(end+1, e.to)
	}
	k.add("end", e)
	switch node, ok := parseSkeleton(&k).(*sqlparser.CaseExpr); {
	case !ok:
		return Operand{}
	case node.Expr != nil:
		return Operand{Kind: Case, Base: k.operands[0], Args: k.operands[1:]}
	}
	return Operand{Kind: Case, Args: k.operands}
}

func parseSelected(e Expr) Operand {
	selected := e.skip(1)
	isOneOperand := !selected.Empty() && selected.syntax.operandEnd(selected.from) >= selected.to
	if !e.first().is("select") || !isOneOperand {
		return Operand{}
	}
	return Operand{Kind: Selected, Args: []Expr{selected}}
}

// Is reports whether the operand is of a kind, and has one of the names.
func (o Operand) Is(kind OperandKind, names ...string) bool {
	return o.Kind == kind && slices.Contains(names, o.Name)
}

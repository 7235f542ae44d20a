package sql

import (
	"regexp"
	"strings"
)

// The functions that PostgreSQL's operators stand for.
const (
	ContainsFunction     = "json_contains"   // a @> b
	TextMatchFunction    = "text_match"      // a @@ b
	L2Function           = "l2_distance"     // a <-> b
	CosineFunction       = "cosine_distance" // a <=> b
	InnerProductFunction = "inner_product"   // a <#> b is minus this
)

// TextRankFunction is the one function that fails without an index.
const TextRankFunction = "text_rank"

// operatorCall is how an operator is written as a call.
type operatorCall struct {
	symbol string
	open   string // the call up to its first argument
	role   role   // comparison to rank as LIKE, and operator for a distance
}

// Each of these symbols is a syntax error in SQLite wherever a token may start,
// so reading it as one token changes no legal statement.
var operatorCalls = [...]operatorCall{
	{"@>", ContainsFunction + "(", comparison},
	{"@@", TextMatchFunction + "(", comparison},
	{"<->", L2Function + "(", operator},
	{"<=>", CosineFunction + "(", operator},
	{"<#>", "(-" + InnerProductFunction + "(", operator},
}

// operatorAt returns the operator that text starts with, or nil.
func operatorAt(text string) *operatorCall {
	if text[0] != '@' && text[0] != '<' {
		return nil
	}
	for i := range operatorCalls {
		if strings.HasPrefix(text, operatorCalls[i].symbol) {
			return &operatorCalls[i]
		}
	}
	return nil
}

// asOperator returns the operator that t is, or nil.
func (t token) asOperator() *operatorCall {
	if t.kind != tokenSymbol {
		return nil
	}
	return operatorAt(t.text)
}

// arrayScanner finds the tokens that SQLite lacks. Square brackets quote a name in
// SQLite, so they are an array's only in ARRAY[…] straight after an operator.
type arrayScanner struct {
	afterOperator, afterArray bool
	depth                     int
}

// scan is scanToken with the operators and their arrays.
func (a *arrayScanner) scan(text string) (tokenKind, int) {
	afterOperator, afterArray := a.afterOperator, a.afterArray
	a.afterOperator, a.afterArray = false, false
	if op := operatorAt(text); op != nil {
		a.afterOperator = true
		return tokenSymbol, len(op.symbol)
	}
	switch {
	case text[0] == '[' && (afterArray || a.depth > 0):
		a.depth++
		return tokenSymbol, 1
	case text[0] == ']' && a.depth > 0:
		a.depth--
		return tokenSymbol, 1
	}
	kind, size := scanToken(text)
	a.afterArray = afterOperator && SameName(text[:size], "array")
	return kind, size
}

// As with ILIKE, each piece that is added carries a comment with what it replaced.
const operatorMarkOpen = "/*op:"

func operatorMark(replaced string) string { return operatorMarkOpen + replaced + "*/" }

var operatorPieces = regexp.MustCompile(`(?:` + operatorOpenings() + `)/\*op:\*/|/\*op:\*/\)|/\*op:-\*/|` +
	`(?:,|\(|json_array)/\*op:([\w\[<=#>@-]*)\*/|/\*op:(\])\*/\)`)

func operatorOpenings() string {
	var openings []string
	for _, op := range operatorCalls {
		openings = append(openings, regexp.QuoteMeta(op.open))
	}
	return strings.Join(openings, "|")
}

// TranslateOperators turns @>, @@, <->, <=> and <#> into calls, and an ARRAY[…] on
// their right into json_array(…). It keeps parameters in their order. An operator
// that lacks an operand stays, for SQLite to reject.
func TranslateOperators(text string) string {
	s := newSyntax(text)
	if !s.balanced {
		return text
	}
	var openings, others []Edit
	for i := len(s.tokens) - 1; i >= 0; i-- { // A later operator encloses an earlier one.
		others = append(others, s.arrayEdits(i)...)
		op := s.tokens[i].asOperator()
		if op == nil {
			continue
		}
		start, end := s.operands(i)
		if start == i || end == i+1 {
			return text
		}
		closing := strings.Repeat(operatorMark("")+")", strings.Count(op.open, "("))
		others = append(others, s.replacement(i, ","+operatorMark(op.symbol)), Insert(s.at(end-1).end(), closing))
		openings = append(openings, s.opening(start, op))
	}
	return Apply(text, append(others, openings...))
}

// RestoreOperators undoes TranslateILike and TranslateOperators in a column's name.
func RestoreOperators(name string) string {
	name = RestoreILike(name)
	if !strings.Contains(name, operatorMarkOpen) {
		return name
	}
	return operatorPieces.ReplaceAllString(name, "$1$2")
}

// operands returns the tokens that the operator at i takes in. As in PostgreSQL, a
// distance binds more loosely than arithmetic and more tightly than any comparison.
func (s *syntax) operands(i int) (start, end int) {
	if s.at(i).role == comparison {
		return s.operandStart(i), s.operandEnd(i + 1)
	}
	start, end = i, i+1
	for t := s.at(start - 1); t.isInDistance() && t.pair < start; t = s.at(start - 1) {
		start = t.pair
	}
	for t := s.at(end); t.isInDistance() && t.pair >= end && t.asOperator() == nil; t = s.at(end) {
		end = s.after(end)
	}
	return start, end
}

func (t syntaxToken) isInDistance() bool {
	return t.role == operand || t.role == operator && !t.isAny("<", "<=", ">", ">=")
}

func (s *syntax) opening(start int, op *operatorCall) Edit {
	call := op.open + operatorMark("")
	if before := s.at(start - 1); before.kind == tokenWord && before.end() == s.at(start).start {
		call = operatorMark("-") + call // Keep it apart from the word before.
	}
	return Insert(s.at(start).start, call)
}

// arrayEdits translates token i if it is an array's bracket.
func (s *syntax) arrayEdits(i int) []Edit {
	const function = "json_array"
	switch t, before := s.at(i), s.at(i-1); {
	case t.is("]"):
		return []Edit{s.replacement(i, operatorMark("]")+")")}
	case t.is("[") && before.is("array"):
		return []Edit{s.replacement(i-1, function+operatorMark(before.text)), s.replacement(i, "("+operatorMark("["))}
	case t.is("["): // An inner array needs no keyword.
		return []Edit{s.replacement(i, function+operatorMark("")+"("+operatorMark("["))}
	}
	return nil
}

func (s *syntax) replacement(i int, text string) Edit {
	return Edit{Span{s.at(i).start, s.at(i).end()}, text}
}

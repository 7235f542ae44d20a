package sql

import (
	"regexp"
	"strings"
)

// ILikeFunction is what ILIKE becomes: biscuit_ilike(text, pattern[, escape]).
//
// SQLite's MATCH or GLOB with an ESCAPE would spare finding the left operand.
// But in a CHECK or an index, a known function with the wrong number of
// arguments makes the whole file unreadable to other programs, and an unknown
// function does not.
const ILikeFunction = "biscuit_ilike"

// Each piece that the translation adds carries a comment with the word that it
// replaced, so that a column named after its expression gets its name back.
const markOpen = "/*ilike:"

var marked = regexp.MustCompile(`(?:\(NOT )?biscuit_ilike\(/\*ilike:\*/|/\*ilike:\*/\)|/\*ilike:-\*/|,?/\*ilike:(\w+)\*/`)

// TranslateILike turns each ILIKE operator into a call of ILikeFunction. It works
// on tokens, so in any statement, and keeps parameters in their order.
func TranslateILike(text string) string {
	s := newSyntax(text)
	var opening, others []Edit
	for i := len(s.tokens) - 1; i >= 0 && s.balanced; i-- { // A later operator encloses an earlier one.
		if t := s.tokens[i]; t.role == comparison && t.is("ilike") {
			open, rest := s.translateAt(i)
			opening, others = append(opening, open), append(rest, others...)
		}
	}
	return Apply(text, append(others, opening...))
}

// RestoreILike undoes TranslateILike in a column's name.
func RestoreILike(name string) string {
	if !strings.Contains(name, markOpen) {
		return name
	}
	return marked.ReplaceAllString(name, "$1")
}

func (s *syntax) translateAt(i int) (open Edit, rest []Edit) {
	mark := func(replaced string) string { return markOpen + replaced + "*/" }
	replace := func(i int, with string) {
		t := s.tokens[i]
		rest = append(rest, Edit{Span{t.start, t.end()}, with + mark(t.text)})
	}
	call, closing, left := ILikeFunction+"(", mark("")+")", i
	if s.at(i-1).is("not") && s.at(i-1).role == comparison {
		call, closing, left = "(NOT "+call, closing+closing, i-1
		replace(left, "")
	}
	replace(i, ",")
	end := s.operandEnd(i + 1)
	if s.at(end).is("escape") {
		replace(end, ",")
		end = s.operandEnd(end + 1)
	}
	rest = append(rest, Insert(s.at(end-1).end(), closing))
	start := s.operandStart(left)
	if before := s.at(start - 1); before.kind == tokenWord && before.end() == s.at(start).start {
		call = mark("-") + call // Keep it apart from the word before.
	}
	return Insert(s.at(start).start, call+mark("")), rest
}

// operandStart returns where the left operand of the comparison at i begins.
// Comparisons group to the left, so it takes in earlier ones.
func (s *syntax) operandStart(i int) int {
	for ands := 0; ; {
		t := s.at(i - 1)
		switch {
		case t.role == boundary, t.pair > i-1, t.is("between") && ands == 0:
			return i
		case t.is("between"):
			ands--
		case t.is("and"):
			ands++
		}
		i = t.pair
	}
}

// operandEnd returns the place after the right operand that begins at i.
func (s *syntax) operandEnd(i int) int {
	for t := s.at(i); (t.role == operand || t.role == operator) && t.pair >= i; t = s.at(i) {
		i = s.after(i)
	}
	return i
}

package sql

import (
	"strconv"
	"strings"
)

// Expr is a run of a statement's tokens, usually an expression. The zero value
// is empty.
type Expr struct {
	syntax   *syntax
	from, to int
}

// ParseExpr reads text as one run of tokens.
func ParseExpr(text string) Expr { return newSyntax(text).statement() }

// Empty reports whether there are no tokens.
func (e Expr) Empty() bool { return e.from >= e.to }

// Span returns where a non-empty run lies in the statement's text.
func (e Expr) Span() Span { return Span{e.syntax.at(e.from).start, e.syntax.at(e.to - 1).end()} }

// Text returns the run as it was written.
func (e Expr) Text() string { return e.edited(nil) }

func (e Expr) edited(edits []Edit) string {
	if e.Empty() {
		return ""
	}
	return splice(e.syntax.text, e.Span(), edits)
}

// at returns the token at a place in the statement, or an end token when that
// is outside the run.
func (e Expr) at(i int) syntaxToken {
	if i < e.from || i >= e.to {
		return syntaxToken{pair: i}
	}
	return e.syntax.tokens[i]
}

func (e Expr) first() syntaxToken      { return e.at(e.from) }
func (e Expr) slice(from, to int) Expr { return Expr{e.syntax, min(from, e.to), min(to, e.to)} }
func (e Expr) skip(n int) Expr         { return e.slice(e.from+n, e.to) }

// inside returns what the bracket at i encloses.
func (e Expr) inside(i int) Expr { return e.slice(i+1, e.at(i).pair) }

// find returns the place of the first token outside brackets that passes test,
// or the run's end.
func (e Expr) find(test func(i int) bool) int {
	for i := e.from; i < e.to; i = e.syntax.after(i) {
		if test(i) {
			return i
		}
	}
	return e.to
}

// findWord is find for keywords that end an expression.
func (e Expr) findWord(words ...string) int {
	return e.find(func(i int) bool { return e.syntax.tokens[i].role == boundary && e.at(i).isAny(words...) })
}

// List splits the run at its commas.
func (e Expr) List() []Expr {
	var items []Expr
	for !e.Empty() {
		comma := e.findWord(",")
		items = append(items, e.slice(e.from, comma))
		e = e.slice(comma+1, e.to)
	}
	return items
}

func (e Expr) isBracketed() bool { return e.first().is("(") && e.first().pair == e.to-1 }
func (e Expr) isSelect() bool    { return e.first().isAny("select", "with", "values") }

func (e Expr) unbracketed() Expr {
	for e.isBracketed() {
		inner := e.inside(e.from)
		if inner.isSelect() || inner.findWord(",") < inner.to {
			break
		}
		e = inner
	}
	return e
}

// Has reports whether any token, at any depth, is one of the lower-case words.
func (e Expr) Has(words ...string) bool { return e.Count(words...) > 0 }

// Count returns how many tokens, at any depth, are one of the lower-case words.
func (e Expr) Count(words ...string) (n int) {
	for i := e.from; i < e.to; i++ {
		if e.at(i).isAny(words...) {
			n++
		}
	}
	return n
}

// Is reports whether the run is the one lower-case word.
func (e Expr) Is(word string) bool {
	e = e.unbracketed()
	return e.to == e.from+1 && e.first().is(word)
}

// Mentions counts the tokens that spell a name and do not qualify another.
func (e Expr) Mentions(name string) int {
	n := 0
	for i := e.from; i < e.to; i++ {
		if t := e.at(i); t.isName() && SameName(t.value(), name) && !e.at(i+1).is(".") {
			n++
		}
	}
	return n
}

// Ref is a mention of a column.
type Ref struct {
	Schema, Table, Column string
	Span                  Span
}

// refAt reads the column reference at i, if there is one, and returns the place
// after it.
func (e Expr) refAt(i int) (ref Ref, next int, ok bool) {
	t, start := e.at(i), i
	if t.role != operand || t.pair != i || !t.isName() || e.at(i-1).isAny("as", "collate") {
		return Ref{}, i + 1, false
	}
	for e.at(i+1).is(".") && e.at(i+2).isName() {
		ref.Schema, ref.Table = ref.Table, e.at(i).value()
		i += 2
	}
	if e.at(i+1).is("(") || i == start && (t.kind == tokenString || t.isAny("true", "false")) {
		return Ref{}, i + 1, false
	}
	ref.Column, ref.Span = e.at(i).value(), Span{t.start, e.at(i).end()}
	return ref, i + 1, true
}

// Refs returns the columns that the expression mentions.
func (e Expr) Refs() []Ref {
	var refs []Ref
	for i := e.from; i < e.to; {
		ref, next, ok := e.refAt(i)
		if i = next; ok {
			refs = append(refs, ref)
		}
	}
	return refs
}

// Column reports whether the expression is just a column.
func (e Expr) Column() (Ref, bool) {
	e = e.unbracketed()
	ref, next, ok := e.refAt(e.from)
	return ref, ok && next == e.to
}

// Call reports whether the expression is just a function call. The name is
// folded.
func (e Expr) Call() (name string, args []Expr, ok bool) {
	e = e.unbracketed()
	if !e.first().isName() || !e.skip(1).isBracketed() {
		return "", nil, false
	}
	return Fold(e.first().value()), e.inside(e.from + 1).List(), true
}

// Functions returns the folded name of each function that the expression may
// call, through an operator too.
func (e Expr) Functions() []string {
	var names []string
	for i := e.from; i < e.to; i++ {
		t := e.at(i)
		called := t.role == operand && t.isName() && e.at(i+1).is("(") && !t.is("cast") && !e.at(i-1).is("as")
		if called || t.role != operand && t.isAny("like", "glob", "regexp", "match", "->", "->>") {
			names = append(names, Fold(t.value()))
		}
	}
	return names
}

// HasQuery reports whether the expression reads a table.
func (e Expr) HasQuery() bool {
	for i := e.from; i < e.to; i++ {
		if t := e.at(i); t.isAny("select", "values") || t.is("in") && !e.at(i+1).is("(") {
			return true
		}
	}
	return false
}

// Canonical returns a text that is equal for expressions that differ only in
// spacing, quoting, the case of names, and the tables that qualify columns.
func (e Expr) Canonical() string {
	var out strings.Builder
	e = e.unbracketed()
	for i := e.from; i < e.to; i++ {
		switch t := e.at(i); {
		case e.at(i+1).is(".") || t.is("."):
			continue
		case t.kind == tokenQuoted || t.kind == tokenWord && !isReserved(t.text) && !t.isAny("true", "false"):
			out.WriteString(Quote(Fold(t.value())))
		case t.kind == tokenString:
			out.WriteString(t.text)
		case t.is("=="):
			out.WriteString("=")
		case t.is("!="):
			out.WriteString("<>")
		default:
			out.WriteString(Fold(t.text))
		}
		out.WriteByte(' ')
	}
	return out.String()
}

// Numbered returns the text with each parameter as ?N, so that it means the
// same outside its statement.
func (e Expr) Numbered() string {
	var edits []Edit
	for i := e.from; i < e.to; i++ {
		if t := e.at(i); t.kind == tokenParam {
			edits = append(edits, Edit{Span{t.start, t.end()}, "?" + strconv.Itoa(t.param) + " "})
		}
	}
	return e.edited(edits)
}

// MapColumns returns the text with each column replaced.
func (e Expr) MapColumns(replace func(Ref) string) string {
	var edits []Edit
	for _, ref := range e.Refs() {
		edits = append(edits, Edit{ref.Span, replace(ref)})
	}
	return e.edited(edits)
}

// Piece is a parameter, by its number, or else a string.
type Piece struct {
	Param int
	Text  string
}

// Concatenation reports whether the expression is strings and parameters joined
// by ||.
func (e Expr) Concatenation() ([]Piece, bool) {
	var pieces []Piece
	e = e.unbracketed()
	for i := e.from; i < e.to; i += 2 {
		t := e.at(i)
		if t.kind != tokenString && t.kind != tokenParam || i+1 < e.to && !e.at(i+1).is("||") {
			return nil, false
		}
		pieces = append(pieces, Piece{t.param, t.value()})
	}
	return pieces, len(pieces) > 0
}

// Params returns the name of each parameter that has one, by its number.
func (e Expr) Params() map[int]string {
	var names map[int]string
	for i := e.from; i < e.to; i++ {
		if t := e.at(i); t.kind == tokenParam && t.text[0] != '?' && t.text[0] != '#' {
			if names == nil {
				names = map[int]string{}
			}
			names[t.param] = t.text[1:]
		}
	}
	return names
}

// ParamNumbers returns the number of each parameter.
func (e Expr) ParamNumbers() (numbers []int) {
	for i := e.from; i < e.to; i++ {
		if t := e.at(i); t.kind == tokenParam {
			numbers = append(numbers, t.param)
		}
	}
	return numbers
}

// MayCoerce reports whether the expression may bring an affinity or a collation
// of its own to a comparison.
func (e Expr) MayCoerce() bool {
	return e.Has("cast", "collate") || e.unbracketed().first().is("+")
}

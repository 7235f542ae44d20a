package sql

import (
	"slices"
	"strconv"
	"strings"
)

// Standalone returns the text with some edits, such that in a statement of its own
// it means the same or is rejected. Each parameter is ?N. A name in double quotes is
// in backticks, since SQLite would take one that it no longer finds for a string.
func (e Expr) Standalone(edits []Edit) string {
	all := slices.Clone(edits)
	for i := e.from; i < e.to; i++ {
		t := e.at(i)
		span := Span{t.start, t.end()}
		switch {
		case slices.ContainsFunc(edits, func(edit Edit) bool { return edit.From < span.To && span.From < edit.To }):
		case t.kind == tokenParam:
			all = append(all, Edit{span, "?" + strconv.Itoa(t.param) + " "})
		case t.kind == tokenQuoted && t.text[0] == '"':
			all = append(all, Edit{span, " `" + strings.ReplaceAll(t.value(), "`", "``") + "` "})
		}
	}
	return e.edited(all)
}

// With returns the statement's WITH clause, which may be empty. It reports false
// unless that alone gives a part of the statement the common tables that it sees,
// and each of them is whole wherever it is read: none is nested or recursive.
func (q *Query) With() (Expr, bool) {
	for i, table := range q.tables {
		if !q.with.Contains(table.body) || slices.ContainsFunc(q.tables[:i+1], func(other *commonTable) bool {
			return other.body.Mentions(table.name) > 0 || other != table && other.body.Contains(table.body)
		}) {
			return Expr{}, false
		}
	}
	return q.with, true
}

// Contains reports whether another run of the same statement lies within this one.
func (e Expr) Contains(other Expr) bool {
	return e.syntax == other.syntax && e.from <= other.from && other.to <= e.to
}

// Exists returns the SELECT of an expression that is just EXISTS.
func (e Expr) Exists() (Expr, bool) {
	e = e.unbracketed()
	return e.inside(e.from + 1), e.first().is("exists") && e.skip(1).isBracketed()
}

// Literal returns the value of an expression that is just a string.
func (e Expr) Literal() (string, bool) {
	e = e.unbracketed()
	return e.first().value(), e.to == e.from+1 && e.first().kind == tokenString
}

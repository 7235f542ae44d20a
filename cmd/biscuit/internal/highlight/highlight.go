// Package highlight finds, in the values of a result, the text that the
// statement's patterns matched.
package highlight

import (
	"slices"

	sqltext "github.com/biscuitsql/biscuitsql/sql"
)

// maxText is the longest statement or value that is looked at.
const maxText = 64 << 10

// A Span is a range of bytes in a value.
type Span struct{ Start, End int }

// Patterns are a statement's conditions of the form "column LIKE constant", by folded column name.
type Patterns map[string][]pattern

// Find reads the conditions with LIKE, ILIKE, GLOB and REGEXP. Params has the
// value of each parameter, by its offset in the statement.
func Find(statement string, params map[int]string) Patterns {
	if len(statement) > maxText {
		return nil
	}
	found := Patterns{}
	tokens := slices.Collect(sqltext.Tokens(statement))
	for i, operator := range tokens {
		if i == 0 || !operator.Is("like", "ilike", "glob", "regexp") {
			continue
		}
		column := tokens[i-1]
		text, rest, isConstant := constant(tokens[i+1:], params)
		if !isConstant || !column.IsName() || column.Is("not") {
			continue
		}
		var escape string
		if len(rest) > 0 && rest[0].Is("escape") {
			escape, _, _ = constant(rest[1:], params)
		}
		// A pattern that Go cannot compile is SQLite's to judge, and is not highlighted.
		if p, err := compile(sqltext.Fold(operator.Text()), text, escape); err == nil {
			name := sqltext.Fold(column.Value())
			found[name] = append(found[name], p)
		}
	}
	return found
}

// constant reads strings and parameters that are joined by ||.
func constant(tokens []sqltext.Token, params map[int]string) (text string, rest []sqltext.Token, ok bool) {
	for len(tokens) > 0 {
		switch t := tokens[0]; {
		case t.IsString():
			text += t.Value()
		case t.IsParam():
			text += params[t.Start()]
		default:
			return "", nil, false
		}
		if len(tokens) == 1 || !tokens[1].Is("||") {
			return text, tokens[1:], true
		}
		tokens = tokens[2:]
	}
	return "", nil, false
}

// Spans returns what the patterns on a column match in one of its values. Spans may overlap.
func (p Patterns) Spans(column, value string) []Span {
	if len(value) > maxText {
		return nil
	}
	var spans []Span
	for _, pattern := range p[sqltext.Fold(column)] {
		spans = append(spans, pattern.spans(value)...)
	}
	return spans
}

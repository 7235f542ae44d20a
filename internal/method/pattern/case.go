package pattern

import (
	"bytes"
	"errors"

	"golang.org/x/text/language"

	"github.com/biscuitsql/biscuitsql/biscuit"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

var errCaseMatters = errors.New("the pattern is case-sensitive and the column is in lower() or upper()")

// letterCase is what a statement does to the ASCII letters of a key before it
// matches them.
type letterCase uint8

const (
	asStored letterCase = iota
	lowered
	raised
)

// keyUnder reports whether an expression is the key, or its lower() or upper().
func keyUnder(e sql.Expr, in method.Scope) (letterCase, bool) {
	if isKey(e, in) {
		return asStored, true
	}
	name, args, ok := e.Call()
	if !ok || len(args) != 1 || name != "lower" && name != "upper" {
		return asStored, false
	}
	if !isKey(args[0], in) || !in.IsStandard(name) {
		return asStored, false
	}
	if name == "lower" {
		return lowered, true
	}
	return raised, true
}

// compile returns the pattern that the stored text must match.
func (c letterCase) compile(host method.Host, operands []value.Value, syntax biscuit.Syntax) (_ *biscuit.Pattern, err error) {
	switch {
	case c == asStored, syntax == biscuit.Like:
	case syntax == biscuit.ILike && isTurkic(host.Locale()):
		return nil, errCaseMatters
	case syntax != biscuit.ILike:
		operands, err = ignoringCase(operands, syntax, c)
		if err != nil {
			return nil, err
		}
		syntax = biscuit.Like
	}
	return compile(host, operands, biscuit.Options{Syntax: syntax, Locale: host.Locale()})
}

func isTurkic(locale language.Tag) bool {
	pattern, _ := biscuit.Compile("i", biscuit.Options{Syntax: biscuit.ILike, Locale: locale}) // It has no escape.
	return !pattern.Match([]byte("I"))
}

// ignoringCase turns a case-sensitive pattern over lower(x) or upper(x) into a
// LIKE over x. They agree if the pattern's letters are all in that case.
func ignoringCase(operands []value.Value, syntax biscuit.Syntax, letters letterCase) ([]value.Value, error) {
	pattern, first, last := operands[0], byte('A'), byte('Z')
	if letters == raised {
		first, last = 'a', 'z'
	}
	for _, c := range pattern.Bytes {
		if first <= c && c <= last || c == '[' && syntax == biscuit.Glob {
			return nil, errCaseMatters
		}
	}
	if syntax != biscuit.Glob {
		return operands, nil
	}
	pattern.Bytes = bytes.ReplaceAll(bytes.ReplaceAll(escapeLike(pattern.Bytes), []byte("*"), []byte("%")), []byte("?"), []byte("_"))
	return []value.Value{pattern, value.String(`\`)}, nil
}

func escapeLike(text []byte) []byte {
	escaped := make([]byte, 0, len(text))
	for _, c := range text {
		if c == '%' || c == '_' || c == '\\' {
			escaped = append(escaped, '\\')
		}
		escaped = append(escaped, c)
	}
	return escaped
}

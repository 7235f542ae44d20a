package exec

import (
	"bytes"
	"errors"

	"golang.org/x/text/language"

	"github.com/biscuitsql/biscuitsql/biscuit"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/rowset"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

var (
	errCaseMatters = errors.New("the pattern is case-sensitive and the column is in lower() or upper()")
	errNotText     = errors.New("the column is compared with something other than text")
)

func (t *translator) patternLeaf(c *sql.Condition, negated bool, of *subject) *node {
	options, ok := t.patternOptions(c.Op)
	if of == nil || !ok || of.wrapper != "" && options.Syntax == biscuit.ILike && isTurkic(options.Locale) {
		return nil
	}
	operands, text := newConstants(c.Values, asText), of.describe(c, negated)
	return &node{index: of.Index.Name, bind: func(b *binder) (*rowset.Filter, error) {
		values, err := b.values(operands)
		if err != nil {
			return nil, err
		}
		options := options
		if of.wrapper != "" && (options.Syntax == biscuit.Glob || options.Syntax == biscuit.CaseSensitiveLike) {
			if values, err = ignoringCase(values, options.Syntax, of.wrapper); err != nil {
				return nil, err
			}
			options.Syntax = biscuit.Like
		}
		pattern, err := compile(b.conn, values, options)
		if pattern == nil {
			return &rowset.Filter{Or: true, Label: text}, err
		}
		if negated {
			pattern = pattern.Not()
		}
		return &rowset.Filter{Predicate: method.Pattern{Pattern: pattern}, Column: of.number, Label: text}, nil
	}}
}

func isTurkic(locale language.Tag) bool {
	pattern, _ := biscuit.Compile("i", biscuit.Options{Syntax: biscuit.ILike, Locale: locale})
	return !pattern.Match([]byte("I"))
}

// patternOptions reports false if the application has replaced the operator.
func (t *translator) patternOptions(op sql.Op) (biscuit.Options, bool) {
	switch {
	case op == sql.ILike:
		return biscuit.Options{Syntax: biscuit.ILike, Locale: t.session.pool.Locale}, t.trust(sql.ILikeFunction) == heap.Steady
	case op == sql.Glob:
		return biscuit.Options{Syntax: biscuit.Glob}, t.trust("glob") == heap.Pure && t.settings.matchesBlobs
	case t.settings.caseSensitiveLike:
		return biscuit.Options{Syntax: biscuit.CaseSensitiveLike}, t.settings.matchesBlobs
	}
	return biscuit.Options{}, t.trust("like") == heap.Steady && t.settings.matchesBlobs
}

// ignoringCase turns a case-sensitive pattern over lower(x) or upper(x) into a
// LIKE over x. They agree if the pattern's letters are all in that case.
func ignoringCase(operands []value.Value, syntax biscuit.Syntax, wrapper string) ([]value.Value, error) {
	pattern, first, last := operands[0], byte('A'), byte('Z')
	if wrapper == "upper" {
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

// maxEqualTexts bounds an IN list that is searched for one text at a time.
const maxEqualTexts = 64

// equalTextLeaf serves = and IN with patterns that have no wildcard. These ignore
// case, type and what follows a NUL, so SQLite checks the rows again.
func (t *translator) equalTextLeaf(c *sql.Condition, of *subject) *node {
	if of == nil || len(c.Values) > maxEqualTexts {
		return nil
	}
	affinity, collation := of.Affinity, of.Collation
	if of.wrapper != "" {
		affinity, collation = heap.NoAffinity, "binary"
	}
	if affinity > heap.TextAffinity || collation != "binary" && collation != "nocase" {
		return nil
	}
	operands, text := newConstants(c.Values, conversions[affinity]), of.describe(c, false)
	return &node{index: of.Index.Name, bind: func(b *binder) (*rowset.Filter, error) {
		values, err := b.values(operands)
		either := &rowset.Filter{Or: true, Label: text}
		for _, v := range values {
			if v.Type == value.Null {
				continue
			} else if v.Type != value.Text {
				return nil, errNotText
			}
			pattern, _ := biscuit.Compile(string(escapeLike(v.Bytes)), biscuit.Options{Escape: `\`})
			either.Args = append(either.Args, &rowset.Filter{Predicate: method.Pattern{Pattern: pattern}, Column: of.number, Label: text})
		}
		return either, err
	}}
}

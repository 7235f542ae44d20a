package fulltext

import (
	"errors"
	"fmt"
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/fulltext/query"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// The most arguments: a text, a query and a language, and then two marks.
const (
	searchArgs  = 3
	markingArgs = 5
)

func functions(method.Host) []method.Function {
	m := &matchers{}
	return []method.Function{
		{Name: sql.TextMatchFunction, MinArgs: 2, MaxArgs: searchArgs, Run: m.match},
		{Name: sql.TextRankFunction, MinArgs: 2, MaxArgs: searchArgs, Local: true, Run: rankWithoutIndex},
		{Name: "text_snippet", MinArgs: 2, MaxArgs: markingArgs, Run: m.marking((*query.Matcher).Snippet)},
		{Name: "text_highlight", MinArgs: 2, MaxArgs: markingArgs, Run: m.marking((*query.Matcher).Highlight)},
	}
}

// matchers are one connection's.
type matchers struct{ recent[*query.Matcher] }

// of returns nil if any of a call's arguments is NULL.
func (m *matchers) of(args []value.Value) (*query.Matcher, error) {
	search := args[1:min(len(args), searchArgs)]
	matcher, err := m.get(search, func() (*query.Matcher, error) {
		language, err := languageOf(search)
		if language == nil {
			return nil, err
		}
		q, err := query.Parse(search[0].String(), language)
		if err != nil {
			return nil, err
		}
		return query.NewMatcher(q), nil
	})
	if slices.ContainsFunc(args, func(arg value.Value) bool { return arg.Type == value.Null }) {
		return nil, err
	}
	return matcher, err
}

func (m *matchers) match(args []value.Value) (value.Value, error) {
	switch matcher, err := m.of(args); {
	case matcher == nil:
		return value.Value{}, err
	case matcher.Match(args[0].Bytes):
		return value.Int(1), nil
	}
	return value.Int(0), nil
}

func (m *matchers) marking(mark func(*query.Matcher, []byte, query.Marks) []byte) func([]value.Value) (value.Value, error) {
	return func(args []value.Value) (value.Value, error) {
		marks := query.HTML()
		switch len(args) {
		case markingArgs - 1:
			return value.Value{}, errors.New("marks come in a pair after the language: (text, query, language, open, close)")
		case markingArgs:
			marks = query.Marks{Open: args[searchArgs].String(), Close: args[searchArgs+1].String()}
		}
		matcher, err := m.of(args)
		if matcher == nil {
			return value.Value{}, err
		}
		return value.Value{Type: value.Text, Bytes: mark(matcher, args[0].Bytes, marks)}, nil
	}
}

// rankWithoutIndex gets the calls for which the planner has found no index.
func rankWithoutIndex(args []value.Value) (value.Value, error) {
	language, err := languageOf(args[1:])
	if language == nil {
		return value.Value{}, err
	}
	return value.Value{}, fmt.Errorf("%s needs a fulltext index on its first argument, with the language '%s'; "+
		"it cannot use one in a trigger, in CREATE TABLE AS, or under an authorizer", sql.TextRankFunction, language.Name)
}

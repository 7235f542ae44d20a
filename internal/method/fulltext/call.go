package fulltext

import (
	"fmt"
	"strings"

	"github.com/biscuitsql/biscuitsql/internal/fulltext/inverted"
	"github.com/biscuitsql/biscuitsql/internal/fulltext/query"
	"github.com/biscuitsql/biscuitsql/internal/fulltext/words"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// This file reads the arguments that text_match and text_rank share: the key, the
// query, and perhaps the language.

// serves reports whether a call is on the column's key, and may be in its language.
// A language that is not written out is compared once it is known.
func (x indexer) serves(function string, args []sql.Expr, in method.Scope) bool {
	if len(args) != 2 && len(args) != 3 {
		return false
	}
	name, isKnown := languageIn(args)
	_, isKey := in.Key(args[0])
	return isKey && (!isKnown || strings.EqualFold(name, x.language.Name)) && in.IsStandard(function)
}

func languageIn(args []sql.Expr) (name string, isKnown bool) {
	if len(args) < 3 {
		return words.Simple, true
	}
	return args[2].Literal()
}

// languageOf takes the arguments from the query on. It returns nil if any is NULL.
func languageOf(args []value.Value) (*words.Language, error) {
	for _, arg := range args {
		if arg.Type == value.Null {
			return nil, nil
		}
	}
	if len(args) == 1 {
		return words.Named(words.Simple)
	}
	return words.Named(args[1].String())
}

// search is a query in one execution, with what it has found in each segment.
type search struct {
	query *query.Query
	err   error
	over  map[*inverted.Index]*inverted.Search
}

type searchKey struct {
	language *words.Language
	text     string
}

// bind takes the arguments from the query on. It returns nil if any is NULL. With a
// Binder, all that bind the same query in its execution get the same search.
func (x indexer) bind(b method.Binder, args []value.Value) (*search, error) {
	language, err := languageOf(args)
	switch {
	case language == nil:
		return nil, err
	case language != x.language:
		return nil, fmt.Errorf("the index's language is %s, and the search's is %s", x.language.Name, language.Name)
	}
	key := searchKey{language, args[0].String()}
	s := method.Shared(b, key, func() *search {
		q, err := query.Parse(key.text, language)
		return &search{q, err, map[*inverted.Index]*inverted.Search{}}
	})
	if s.err != nil {
		return nil, s.err
	}
	return s, nil
}

func (s *search) of(c method.Column) *inverted.Search {
	index := indexOf(c)
	if s.over[index] == nil {
		s.over[index] = index.Search(s.query)
	}
	return s.over[index]
}

// recent keeps what has been made of the last few queries, since SQLite passes the same
// one for every row.
type recent[T any] struct {
	made map[string]T
	key  []byte
}

// maxRecent is more queries than one statement is likely to have.
const maxRecent = 8

// get takes the query and any language.
func (r *recent[T]) get(args []value.Value, create func() (T, error)) (T, error) {
	r.key = r.key[:0]
	for _, arg := range args {
		r.key = value.Append(r.key, arg)
	}
	made, ok := r.made[string(r.key)]
	if ok {
		return made, nil
	}
	made, err := create()
	if err != nil {
		r.key = nil // It may be huge.
		return made, err
	}
	if r.made == nil || len(r.made) == maxRecent {
		r.made = map[string]T{}
	}
	r.made[string(r.key)] = made
	return made, nil
}

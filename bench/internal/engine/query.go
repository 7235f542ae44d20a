package engine

import (
	"fmt"
	"strings"

	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
)

// A Query is one search, before a dialect has made SQL of it.
type Query struct {
	Operator Operator
	Form     Form
	Pattern  string // with LIKE's wildcards, whatever the operator
	Columns  string // of t, to select; all if empty
}

// argument is the pattern as SQLite's operator wants it.
func (q Query) argument() string {
	if q.Operator == Glob {
		return corpus.AsGlob(q.Pattern)
	}
	return q.Pattern
}

// An Operator is one of SQL's ways to test a pattern.
type Operator string

// The operators, by their names in the flags.
const (
	Like  Operator = "like"
	ILike Operator = "ilike"
	Glob  Operator = "glob"
)

// Operators lists them all.
var Operators = []Operator{Like, ILike, Glob}

func (o Operator) String() string { return string(o) }

// Keyword is the operator as SQL spells it.
func (o Operator) Keyword() string { return strings.ToUpper(string(o)) }

// A Form is what a search asks of the matching rows.
type Form string

// A search asks how many rows match, for the first 20, or for all.
const (
	Count   Form = "count"
	First20 Form = "first 20"
	AllRows Form = "rows"
)

// Forms lists them all.
var Forms = []Form{Count, First20, AllRows}

func (f Form) String() string { return string(f) }

// SQL is a statement of this form. The first rows are those of the lowest id.
func (f Form) SQL(columns, from, where, id string) string {
	if f == Count {
		columns = "count(*)"
	}
	text := fmt.Sprintf("SELECT %s FROM %s WHERE %s", columns, from, where)
	if f == First20 {
		text += " ORDER BY " + id + " LIMIT 20"
	}
	return text
}

package main

import (
	"fmt"
	"strings"
)

// A query is one search, before a dialect has made SQL of it.
type query struct {
	operator operator
	form     form
	pattern  string // with LIKE's wildcards, whatever the operator
}

// argument is the pattern as SQLite's operator wants it.
func (q query) argument() string {
	if q.operator == globOperator {
		return asGlob(q.pattern)
	}
	return q.pattern
}

type operator string

const (
	likeOperator  operator = "like"
	ilikeOperator operator = "ilike"
	globOperator  operator = "glob"
)

var operators = []operator{likeOperator, ilikeOperator, globOperator}

func (o operator) String() string  { return string(o) }
func (o operator) keyword() string { return strings.ToUpper(string(o)) }

// A form is what a search asks of the matching rows.
type form string

const (
	countForm   form = "count"
	first20Form form = "first20"
	rowsForm    form = "rows"
)

var forms = []form{countForm, first20Form, rowsForm}

func (f form) String() string { return string(f) }

func (f form) sql(columns, from, where, id string) string {
	if f == countForm {
		columns = "count(*)"
	}
	text := fmt.Sprintf("SELECT %s FROM %s WHERE %s", columns, from, where)
	if f == first20Form {
		text += " ORDER BY " + id + " LIMIT 20"
	}
	return text
}

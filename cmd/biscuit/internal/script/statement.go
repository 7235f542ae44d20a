package script

import (
	"strings"

	sqltext "github.com/biscuitsql/biscuitsql/sql"
)

// A Statement is the text of one statement, up to its semicolon.
type Statement string

// Keyword returns the first word, in capitals.
func (s Statement) Keyword() string {
	for t := range sqltext.Tokens(string(s)) {
		return strings.ToUpper(t.Text())
	}
	return ""
}

// ChangesRows reports whether the number of changed rows is the statement's outcome.
func (s Statement) ChangesRows() bool {
	switch s.Keyword() {
	case "INSERT", "REPLACE", "UPDATE", "DELETE":
		return true
	default:
		return false
	}
}

// MayReturnRows errs towards yes: a query that has no columns is run all the same.
func (s Statement) MayReturnRows() bool {
	switch s.Keyword() {
	case "SELECT", "VALUES", "WITH", "PRAGMA", "EXPLAIN":
		return true
	}
	for t := range sqltext.Tokens(string(s)) {
		if t.Is("returning") {
			return true
		}
	}
	return false
}

// AsksForPlan reports whether it starts with EXPLAIN QUERY PLAN.
func (s Statement) AsksForPlan() bool {
	first, _ := sqltext.Next(string(s))
	return first.Explain
}

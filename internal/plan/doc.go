// Package plan finds where indexes can narrow a statement. It reads the schema and
// has SQLite compile statements, but runs none and reads no row.
//
// A Plan is made once for a statement's text and a generation of the schema. It
// lists access paths: each is a table, a predicate that indexes answer, and a
// strategy by which the matching rows reach SQLite. Which paths pay depends on the
// arguments, so each execution chooses among them, by the costs in cost.go, and
// has the plan render the text that has just those.
//
// rules.go is the table of contents.
package plan

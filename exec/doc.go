// Package exec is a connection's session: it runs each statement, through go-sqlite3
// or by its plan in one snapshot. It is a part of the engine, not for import: its
// names may change in any release.
//
// An execution pins its snapshot, binds the plan's access paths to its arguments,
// decides which of them pay, and runs the rewrite of the text that has just those.
package exec

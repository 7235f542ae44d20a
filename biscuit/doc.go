// Package biscuit is an in-memory index that answers LIKE, ILIKE and GLOB
// patterns over a list of strings. It is pure Go and knows no SQL.
//
// Add the rows to a [Builder], [Compile] a pattern, and ask the [Index] to
// count or list the rows that match. LIKE and GLOB mean exactly what they mean
// in SQLite, for invalid UTF-8 too, and text ends at its first NUL byte.
//
// An Index and a Pattern never change, so any number of goroutines may share
// them. To delete rows, use [Index.Without]; to add rows, build another Index.
package biscuit

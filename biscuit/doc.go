// Package biscuit is an in-memory index that answers LIKE, ILIKE and GLOB
// patterns, regular expressions and searches with typos over a list of strings.
// It is pure Go and knows no SQL.
//
// Add the rows to a [Builder], [Compile] a pattern, and ask the [Index] to
// count or list the rows that match. LIKE and GLOB mean exactly what they mean
// in SQLite, for invalid UTF-8 too, and their text ends at its first NUL byte.
//
// For a text that may be misspelt, make a [Target]. [Target.Within] gives a
// pattern for the rows that are near it, and [Index.Nearest] ranks them. A Target
// and a regular expression see the whole of a text, NUL bytes included.
//
// An Index, a Pattern and a Target never change, so any number of goroutines may
// share them. To delete rows, use [Index.Without]; to add rows, build another Index.
package biscuit

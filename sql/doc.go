// Package sql reads SQLite statements: it cuts scripts, translates ILIKE,
// parses index DDL, and finds the conditions that an index might answer. It
// does no I/O. It is a part of the engine, not for import: its names may change
// in any release.
//
// Vitess's parser speaks MySQL and misreads ordinary SQLite without an error
// ("||", double quotes, backslashes), and it keeps no source positions. So it
// never sees raw text. A tokenizer that follows SQLite's rules finds the
// clauses, vitess parses a skeleton of each condition in which operands are
// placeholders, and rewrites are spliced into the original text.
package sql

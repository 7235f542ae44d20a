// Package heap does all that touches SQLite: it reads rows, writes the triggers,
// follows the change log and stores checkpoints. It is a part of the engine, not
// for import: its names may change in any release.
//
// It calls the SQLite that go-sqlite3 links, on go-sqlite3's own connection,
// for three things that go-sqlite3 does not offer: virtual tables without a
// build tag, many rows in one crossing from C, and a budget for a statement.
package heap

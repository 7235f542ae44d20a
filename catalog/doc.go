// Package catalog records in a database which indexes it has, and says whether
// their triggers can be trusted. It is a part of the engine, not for import: its
// names may change in any release.
//
// The table _biscuit_catalog has a row for each indexed table (record.go), and one
// that holds the stamp: a hash of the schema as the driver last left it (stamp.go).
// docs/file-format.md has the layout.
//
// A table's identity lasts for as long as its log is known to be complete. The
// driver renews the stamp as it changes the schema. Another program's change leaves
// the stamp behind, and unless that change is known to be harmless, each table
// gets an identity that no loaded index and no checkpoint has, and so its indexes are
// compared with its rows.
//
// Loading a catalog asks SQLite nothing about any one table. A table is resolved,
// which is to say compared with the schema, when it is first looked up.
package catalog

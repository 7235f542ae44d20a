// Package exec runs statements: it chooses between an index and SQLite's own
// plan, hands row sets to SQLite, keeps indexes in step with the schema, and
// answers introspection. It is a part of the engine, not for import: its names
// may change in any release.
//
// A plan is made once for a statement's text and a generation of the schema. It
// lists the sites at which an index could narrow a table. Each execution then
// pins its snapshot, binds the sites to its arguments, decides which of them pay,
// and runs the variant of the text that has just those.
package exec

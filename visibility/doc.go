// Package visibility gives each statement the index as of its own snapshot. It
// is a part of the engine, not for import: its names may change in any release.
//
// A Version is a table's indexes at one position of its change log: immutable
// segments, each with a bitmap of the rows that are dead there. An entry's xmin
// is the first version that has its segment, and its xmax the first that has it
// dead, so neither is stored, and the garbage collector frees what no reader can
// see.
//
// A reader whose position has no version derives one from a version that exists.
// It finds the last position that the two histories share, and reads again, in
// its own snapshot, each row that either has changed since. That one step serves
// for catching up, for a reader that is behind, for a transaction's own writes,
// and for rollbacks. Nothing needs to be told of a commit: a version is right
// for whoever sees its position. A version that a writer derives stays its own
// only because no other reader is likely to want it.
//
// A table's indexes share the segments' keys and dead slots, and nothing else. Each
// has its own columns in each segment, which are built, stored and loaded without
// the others. The files follow the ways to a version, from the cheapest:
//
//	reader.go, follow.go, derive.go  from a version in memory, through the log
//	load.go, checkpoint.go           from the checkpoint, through the log
//	extend.go                        one more index for a version, from the table
//	scan.go                          by comparing a version, or none, with the table
//
// Merges (merge.go) and slow structures (refine.go) change how a version holds its
// rows, and writers store it (housekeep.go, save.go).
package visibility

// Package biscuitsql is a database/sql driver for SQLite whose indexes answer
// LIKE, ILIKE and GLOB with any wildcards.
//
// Import [github.com/biscuitsql/biscuitsql/driver] for the driver, or
// [github.com/biscuitsql/biscuitsql/biscuit] for the pattern index on its own.
// The other packages are parts of the engine, and may change in any release.
package biscuitsql

// Package compat tests the driver under ORMs, migration tools and LiteFS. It is a
// module of its own, so that none of them reaches a user's go.sum.
package compat

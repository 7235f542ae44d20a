package heap

// #include <stdlib.h>
// #include "authorizer.h"
import "C"

import (
	"unsafe"

	"github.com/mattn/go-sqlite3"
)

// An application's authorizer is for the application's statements. Were it asked
// about the engine's, SQLITE_IGNORE would put NULLs in an index, or skip the log.
// So a filter stands in front of it, and allows the engine's own statements and
// the bodies of our triggers without asking.

// authorizerFilter is in C's memory, since SQLite keeps its address.
type authorizerFilter = *C.biscuit_filter

// GuardAuthorizer puts the filter in front of the application's authorizer, if it
// has one. It is due before each statement, since the application may register
// another at any time.
func (c *Conn) GuardAuthorizer() {
	if !c.HasAuthorizer() {
		return
	}
	if c.filter == nil {
		c.filter = (authorizerFilter)(C.calloc(1, C.sizeof_biscuit_filter))
	}
	C.biscuit_install_filter(c.db, c.filter, *c.authorizer)
}

// hide keeps what SQLite compiles from the authorizer, until reveal is given its result.
func (c *Conn) hide() (hidden bool) {
	if !c.HasAuthorizer() {
		return false
	}
	c.GuardAuthorizer()
	c.filter.hidden++
	return true
}

func (c *Conn) reveal(hidden bool) {
	if hidden {
		c.filter.hidden--
	}
}

// freeFilter follows the closing of the connection. Statements that are still
// open then can only be finalized, which asks no authorizer.
func (c *Conn) freeFilter() {
	C.free(unsafe.Pointer(c.filter))
	c.filter = nil
}

// Authorize asks the application's authorizer about something that the engine
// does in SQLite's place, such as dropping an index. The arguments are those of
// sqlite3_set_authorizer. It reports false, with no error, for SQLITE_IGNORE.
func (c *Conn) Authorize(action int, first, second, schema string) (proceed bool, err error) {
	if !c.HasAuthorizer() {
		return true, nil
	}
	c.GuardAuthorizer()
	switch C.biscuit_ask_application(c.filter, C.int(action), cString(first), cString(second), cString(schema)) {
	case sqlite3.SQLITE_OK:
		return true, nil
	case sqlite3.SQLITE_IGNORE:
		return false, nil
	}
	denied := sqlite3.Error{Code: sqlite3.ErrAuth, ExtendedCode: sqlite3.ErrNoExtended(sqlite3.ErrAuth)}
	return false, withMessage(denied, "not authorized")
}

// Compiles reports whether SQLite accepts one of the engine's own statements.
func (c *Conn) Compiles(text string) bool {
	defer c.reveal(c.hide())
	stmt, err := c.Prepare(text)
	stmt.Close()
	return err == nil
}

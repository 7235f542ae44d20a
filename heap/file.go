package heap

// #include "bridge.h"
import "C"

import "unsafe"

// HasMoved reports whether a database's path has stopped naming the file that
// the connection has open. It is false where the VFS cannot tell.
func (c *Conn) HasMoved(schema string) bool {
	const hasMoved = 20 // SQLITE_FCNTL_HAS_MOVED
	var moved C.int
	C.sqlite3_file_control(c.db, cString(schema), hasMoved, unsafe.Pointer(&moved)) //nolint:gocritic // It reads cgo's own code.
	return moved != 0
}

//go:build !cgo

package driver

import (
	"context"
	"database/sql/driver"
	"errors"

	"github.com/mattn/go-sqlite3"
)

// Without cgo there is no SQLite. A program still builds, as it does with
// go-sqlite3, and learns what is missing when it first connects.

var errNoCgo = errors.New("biscuit: SQLite needs cgo, and this program was built without it: build it with CGO_ENABLED=1 and a C compiler")

type lazyPool struct{}

// Connect implements driver.Connector.
func (c *Connector) Connect(context.Context) (driver.Conn, error) { return nil, errNoCgo }

// Conn is a connection. None can be opened without cgo.
type Conn struct{ methods }

// methods gives Conn those that it has with cgo.
type methods interface {
	driver.Conn
	driver.ConnBeginTx
	driver.ConnPrepareContext
	driver.ExecerContext
	driver.QueryerContext
	driver.Pinger
	SQLiteConn() *sqlite3.SQLiteConn
}

// Package driver registers the database/sql driver "biscuit": go-sqlite3, with
// indexes that answer LIKE, ILIKE and GLOB.
//
//	import _ "github.com/biscuitsql/biscuitsql/driver"
//
//	db, err := sql.Open("biscuit", "app.db")
//	_, err = db.Exec("CREATE INDEX i ON t USING biscuit (name)")
//
// The DSN is go-sqlite3's, with two more options: _biscuit_memory_limit, such as
// 512MB, and _ilike_locale, such as tr. Errors are go-sqlite3's, unwrapped.
package driver

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"flag"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/internal/flagguard"
	_ "github.com/biscuitsql/biscuitsql/internal/flagguard/restore" // Without cgo, nothing else imports it.
)

func init() { sql.Register("biscuit", &Driver{}) }

// Driver is the driver that is registered as "biscuit". Register another, with
// fields set, for a library that takes only a driver's name.
type Driver struct {
	// Extensions are loaded into each connection.
	Extensions []string
	// ConnectHook is called for each new connection, and for the short-lived
	// read-only ones on which indexes load in the background.
	ConnectHook func(*sqlite3.SQLiteConn) error
}

// Open implements driver.Driver.
func (d *Driver) Open(dsn string) (driver.Conn, error) {
	return d.connector(dsn).Connect(context.Background())
}

// OpenConnector implements driver.DriverContext. As with go-sqlite3, a bad DSN is
// reported by the first connection.
func (d *Driver) OpenConnector(dsn string) (driver.Connector, error) { return d.connector(dsn), nil }

func (d *Driver) connector(dsn string) *Connector {
	return &Connector{DSN: dsn, Extensions: d.Extensions, ConnectHook: d.ConnectHook}
}

// Connector opens connections for sql.OpenDB. Its fields are those of Driver, and
// must not change once it is in use.
type Connector struct {
	DSN         string
	Extensions  []string
	ConnectHook func(*sqlite3.SQLiteConn) error

	engine lazyPool
}

// Driver implements driver.Connector.
func (c *Connector) Driver() driver.Driver {
	return &Driver{Extensions: c.Extensions, ConnectHook: c.ConnectHook}
}

// AddGlogFlags defines glog's flags, such as -v, in a set. The SQL parser imports
// glog, and this package keeps those flags out of flag.CommandLine. A program
// that uses glog itself calls AddGlogFlags(flag.CommandLine) before flag.Parse.
// Names that the set already has are left alone.
func AddGlogFlags(set *flag.FlagSet) {
	flagguard.Captured.VisitAll(func(f *flag.Flag) {
		if set.Lookup(f.Name) == nil {
			set.Var(f.Value, f.Name, f.Usage)
		}
	})
}

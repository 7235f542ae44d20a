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
	"sync"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/exec"
	"github.com/biscuitsql/biscuitsql/internal/flagguard"
	_ "github.com/biscuitsql/biscuitsql/internal/method/list" // the index methods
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

	once sync.Once
	pool *exec.Pool
	err  error
}

// Connect implements driver.Connector.
func (c *Connector) Connect(context.Context) (driver.Conn, error) {
	c.once.Do(func() { c.pool, c.err = c.newPool() })
	if c.err != nil {
		return nil, c.err
	}
	sqlite, err := c.open(c.DSN)
	if err != nil {
		return nil, err
	}
	session, err := c.pool.NewSession(sqlite)
	if err != nil {
		return nil, err
	}
	return &Conn{session: session, sqlite: sqlite}, nil
}

// Driver implements driver.Connector.
func (c *Connector) Driver() driver.Driver {
	return &Driver{Extensions: c.Extensions, ConnectHook: c.ConnectHook}
}

func (c *Connector) newPool() (*exec.Pool, error) {
	options, err := parseDSN(c.DSN)
	return &exec.Pool{
		MemoryLimit: options.memoryLimit,
		Locale:      options.locale,
		Hook:        c.ConnectHook,
		OpenReader:  func(file string) (*sqlite3.SQLiteConn, error) { return c.open(options.readerDSN(file)) },
	}, err
}

func (c *Connector) open(dsn string) (*sqlite3.SQLiteConn, error) {
	conn, err := (&sqlite3.SQLiteDriver{Extensions: c.Extensions}).Open(dsn)
	sqlite, _ := conn.(*sqlite3.SQLiteConn)
	return sqlite, err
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

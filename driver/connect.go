//go:build cgo

package driver

import (
	"context"
	"database/sql/driver"
	"sync"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/exec"
	_ "github.com/biscuitsql/biscuitsql/internal/method/list" // the index methods
)

// lazyPool is what a Connector's connections share. The first of them makes it.
type lazyPool struct {
	once sync.Once
	pool *exec.Pool
	err  error
}

// Connect implements driver.Connector.
func (c *Connector) Connect(context.Context) (driver.Conn, error) {
	engine := &c.engine
	engine.once.Do(func() { engine.pool, engine.err = c.newPool() })
	if engine.err != nil {
		return nil, engine.err
	}
	sqlite, err := c.open(c.DSN)
	if err != nil {
		return nil, err
	}
	session, err := engine.pool.NewSession(sqlite)
	if err != nil {
		return nil, err
	}
	return &Conn{session: session, sqlite: sqlite}, nil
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

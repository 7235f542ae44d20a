package driver

import (
	"context"
	"database/sql/driver"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/exec"
)

// Conn is a connection. It is what sql.Conn.Raw passes to its function.
type Conn struct {
	session *exec.Session
	sqlite  *sqlite3.SQLiteConn
}

// SQLiteConn returns the underlying connection, for backups, hooks and functions.
// Call it anew inside each sql.Conn.Raw, which tells the driver to look again at
// whatever may have been changed.
func (c *Conn) SQLiteConn() *sqlite3.SQLiteConn { return c.session.SQLite() }

// Close implements driver.Conn.
func (c *Conn) Close() error { return c.session.Close() }

// Ping implements driver.Pinger.
func (c *Conn) Ping(ctx context.Context) error { return c.sqlite.Ping(ctx) }

// ExecContext implements driver.ExecerContext. It runs each statement of a script.
func (c *Conn) ExecContext(ctx context.Context, script string, args []driver.NamedValue) (driver.Result, error) {
	for used := 0; ; {
		st := c.session.Statement(script)
		result, err := c.session.Exec(ctx, st, argsFrom(args, used, st.Params), exec.Direct{Conn: c.sqlite, Text: st.Text})
		if err != nil || st.Rest == "" {
			return result, err
		}
		script, used = st.Rest, used+st.Params
	}
}

// QueryContext implements driver.QueryerContext. It returns the rows of a
// script's last statement.
func (c *Conn) QueryContext(ctx context.Context, script string, args []driver.NamedValue) (driver.Rows, error) {
	for used := 0; ; {
		st := c.session.Statement(script)
		rows, err := c.session.Query(ctx, st, argsFrom(args, used, st.Params), exec.Direct{Conn: c.sqlite, Text: st.Text})
		if err != nil || st.Rest == "" {
			return rows, err
		}
		_ = rows.Close() // go-sqlite3 drops this error too.
		script, used = st.Rest, used+st.Params
	}
}

// argsFrom deals a script's arguments as go-sqlite3 does: a statement gets the
// next count of them, and every one that has a name.
func argsFrom(args []driver.NamedValue, used, count int) []driver.NamedValue {
	if used == 0 {
		return args
	}
	used = min(used, len(args))
	end := min(used+count, len(args))
	own := append([]driver.NamedValue(nil), args[used:end]...)
	for i, arg := range args {
		if arg.Name != "" && (i < used || i >= end) && end == used+count {
			own = append(own, arg)
		}
	}
	for i := range own {
		own[i].Ordinal = i + 1
	}
	return own
}

// Begin implements driver.Conn.
func (c *Conn) Begin() (driver.Tx, error) { return c.BeginTx(context.Background(), driver.TxOptions{}) }

// BeginTx implements driver.ConnBeginTx.
func (c *Conn) BeginTx(ctx context.Context, options driver.TxOptions) (driver.Tx, error) {
	c.session.BeforeBegin()
	inner, err := c.sqlite.BeginTx(ctx, options)
	if err != nil {
		return nil, err
	}
	return &tx{inner, c.session}, nil
}

type tx struct {
	inner   driver.Tx
	session *exec.Session
}

func (t *tx) Commit() error {
	defer t.session.AfterTransaction()
	return t.inner.Commit()
}

func (t *tx) Rollback() error {
	defer t.session.AfterTransaction()
	return t.inner.Rollback()
}

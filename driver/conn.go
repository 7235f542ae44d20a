//go:build cgo

package driver

import (
	"context"
	"database/sql/driver"
	"errors"
	"strings"
	"unicode"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/exec"
)

// Conn is a connection. It is what sql.Conn.Raw passes to its function.
type Conn struct {
	session *exec.Session
	sqlite  *sqlite3.SQLiteConn
	// cancelled says that a transaction has ended with its context. database/sql then
	// discards the connection, unless the driver is a Validator and a SessionResetter.
	// This one is always both, so it asks for that itself if go-sqlite3 is not.
	cancelled bool
}

// SQLiteConn returns the underlying connection, for backups, hooks and functions.
// Call it anew inside each sql.Conn.Raw, which tells the driver to look again at
// whatever may have been changed.
func (c *Conn) SQLiteConn() *sqlite3.SQLiteConn { return c.session.SQLite() }

// Close implements driver.Conn.
func (c *Conn) Close() error { return c.session.Close() }

// Ping implements driver.Pinger.
func (c *Conn) Ping(ctx context.Context) error { return c.sqlite.Ping(ctx) }

// IsValid implements driver.Validator, by go-sqlite3's if that has one.
func (c *Conn) IsValid() bool {
	if inner, ok := driver.Conn(c.sqlite).(driver.Validator); ok {
		return inner.IsValid()
	}
	return !c.cancelled
}

// ResetSession implements driver.SessionResetter, by go-sqlite3's if that has one.
func (c *Conn) ResetSession(ctx context.Context) error {
	if inner, ok := driver.Conn(c.sqlite).(driver.SessionResetter); ok {
		return inner.ResetSession(ctx)
	}
	if c.cancelled {
		return driver.ErrBadConn
	}
	return nil
}

// CheckNamedValue implements driver.NamedValueChecker, by go-sqlite3's if that has one.
// It also accepts a []float32.
func (c *Conn) CheckNamedValue(arg *driver.NamedValue) error {
	if bindVector(arg) {
		return nil
	}
	if inner, ok := driver.Conn(c.sqlite).(driver.NamedValueChecker); ok {
		return inner.CheckNamedValue(arg)
	}
	return driver.ErrSkip
}

// Exec implements driver.Execer.
func (c *Conn) Exec(script string, args []driver.Value) (driver.Result, error) {
	return c.ExecContext(context.Background(), script, named(args))
}

// Query implements driver.Queryer.
func (c *Conn) Query(script string, args []driver.Value) (driver.Rows, error) {
	return c.QueryContext(context.Background(), script, named(args))
}

// ExecContext implements driver.ExecerContext. It runs each statement of a script.
func (c *Conn) ExecContext(ctx context.Context, script string, args []driver.NamedValue) (driver.Result, error) {
	for rest, used := script, 0; ; {
		st := c.session.Statement(rest)
		result, err := c.session.Exec(ctx, st, argsFrom(args, used, st.Params), exec.Direct{Conn: c.sqlite, Text: st.Text})
		if err != nil || st.Rest == "" {
			return result, c.locate(err, script, rest)
		}
		rest, used = st.Rest, used+st.Params
	}
}

// QueryContext implements driver.QueryerContext. It returns the rows of a
// script's last statement.
func (c *Conn) QueryContext(ctx context.Context, script string, args []driver.NamedValue) (driver.Rows, error) {
	for rest, used := script, 0; ; {
		st := c.session.Statement(rest)
		rows, err := c.session.Query(ctx, st, argsFrom(args, used, st.Params), exec.Direct{Conn: c.sqlite, Text: st.Text})
		if err != nil || st.Rest == "" {
			return rows, c.locate(err, script, rest)
		}
		_ = rows.Close() // go-sqlite3 drops this error too.
		rest, used = st.Rest, used+st.Params
	}
}

// locate makes an error's SQLOffset count from the start of the script, in the
// releases of go-sqlite3 that have one. It has the failed statement prepared again
// behind as many spaces as there was text before it.
func (c *Conn) locate(err error, script, rest string) error {
	var located interface{ SQLOffset() int }
	if len(rest) == len(script) || !errors.As(err, &located) || located.SQLOffset() < 0 {
		return err
	}
	before := len(strings.TrimRightFunc(script, unicode.IsSpace)) - len(rest)
	stmt, again := c.sqlite.Prepare(strings.Repeat(" ", before) + rest)
	if again == nil {
		_ = stmt.Close()
	} else if again.Error() == err.Error() {
		return again
	}
	return err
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
	return &tx{ctx, inner, c}, nil
}

type tx struct {
	ctx   context.Context // of BeginTx, which also limits the housekeeping after the commit
	inner driver.Tx
	conn  *Conn
}

func (t *tx) Commit() error {
	t.conn.session.Disturb() // It may fail, and roll back.
	defer t.conn.session.AfterTransaction(t.ctx)
	return t.inner.Commit()
}

func (t *tx) Rollback() error {
	t.conn.session.Disturb()
	defer t.conn.session.AfterTransaction(t.ctx)
	t.conn.cancelled = t.ctx.Err() != nil
	return t.inner.Rollback()
}

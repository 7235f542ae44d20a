//go:build cgo

package driver

import (
	"context"
	"database/sql/driver"

	"github.com/biscuitsql/biscuitsql/exec"
)

// Prepare implements driver.Conn.
func (c *Conn) Prepare(query string) (driver.Stmt, error) {
	return c.PrepareContext(context.Background(), query)
}

// PrepareContext implements driver.ConnPrepareContext. Like go-sqlite3, it
// prepares only the first statement of a script.
func (c *Conn) PrepareContext(ctx context.Context, query string) (driver.Stmt, error) {
	st := c.session.Keep(query)
	inner, err := c.session.Prepare(ctx, st)
	if err != nil {
		st.Release()
		return nil, err
	}
	s := &stmt{session: c.session, st: st, inner: inner, target: exec.Direct{Conn: c.sqlite, Text: st.Text}}
	// go-sqlite3 crashes if it runs a prepared statement that is blank.
	if target, ok := inner.(exec.Target); ok && !st.Blank {
		s.target = target
	}
	return s, nil
}

type stmt struct {
	session *exec.Session
	st      *exec.Statement
	inner   driver.Stmt // nil for a statement that SQLite alone cannot prepare
	target  exec.Target
}

func (s *stmt) NumInput() int { return s.st.Params }

func (s *stmt) Close() error {
	if s.st.Release(); s.inner == nil {
		return nil
	}
	defer s.session.AfterTransaction(context.Background()) // A write with RETURNING may commit only now.
	return s.inner.Close()
}

func (s *stmt) ExecContext(ctx context.Context, args []driver.NamedValue) (driver.Result, error) {
	return s.session.Exec(ctx, s.st, args, s.target)
}

func (s *stmt) QueryContext(ctx context.Context, args []driver.NamedValue) (driver.Rows, error) {
	return s.session.Query(ctx, s.st, args, s.target)
}

func (s *stmt) Exec(args []driver.Value) (driver.Result, error) {
	return s.ExecContext(context.Background(), named(args))
}

func (s *stmt) Query(args []driver.Value) (driver.Rows, error) {
	return s.QueryContext(context.Background(), named(args))
}

func named(args []driver.Value) []driver.NamedValue {
	values := make([]driver.NamedValue, len(args))
	for i, arg := range args {
		values[i] = driver.NamedValue{Ordinal: i + 1, Value: arg}
	}
	return values
}

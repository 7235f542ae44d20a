package exec

import (
	"context"
	"database/sql/driver"

	"github.com/mattn/go-sqlite3"
)

// Direct is the Target of a statement that has not been prepared.
type Direct struct {
	Conn *sqlite3.SQLiteConn
	Text string
}

// ExecContext implements Target.
func (d Direct) ExecContext(ctx context.Context, args []driver.NamedValue) (driver.Result, error) {
	return d.Conn.ExecContext(ctx, d.Text, args)
}

// QueryContext implements Target.
func (d Direct) QueryContext(ctx context.Context, args []driver.NamedValue) (driver.Rows, error) {
	return d.Conn.QueryContext(ctx, d.Text, args)
}

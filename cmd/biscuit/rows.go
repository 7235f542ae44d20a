package main

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"io"
)

// withRows runs a query below database/sql, where values can be had as they are stored.
func withRows(ctx context.Context, conn *sql.Conn, query string, args []any, read func(driver.Rows) error) error {
	named := make([]driver.NamedValue, len(args))
	for i, arg := range args {
		named[i] = driver.NamedValue{Ordinal: i + 1, Value: arg}
	}
	return conn.Raw(func(raw any) (err error) {
		queryer, ok := raw.(driver.QueryerContext)
		if !ok {
			return errors.New("the driver cannot run queries")
		}
		rows, err := queryer.QueryContext(ctx, query, named)
		if err != nil {
			return err
		}
		defer func() { err = errors.Join(err, rows.Close()) }()
		if len(rows.Columns()) > 0 {
			keepStoredValues(rows)
		}
		return read(rows)
	})
}

// eachValues visits the rows of a query. The connection is busy until the last.
func eachValues(ctx context.Context, conn *sql.Conn, query string, args []any, visit func([]any) error) error {
	return withRows(ctx, conn, query, args, func(rows driver.Rows) error { return eachRow(rows, visit) })
}

// keepStoredValues stops go-sqlite3 from converting by declared type, which would
// show "soon" in a DATE column as the year 1, and 2 in a BOOLEAN column as true.
// The driver has no option for it, but it converts by the slice that it hands out.
func keepStoredValues(rows driver.Rows) {
	if typed, ok := rows.(interface{ DeclTypes() []string }); ok {
		clear(typed.DeclTypes())
	}
}

func eachRow(rows driver.Rows, visit func([]any) error) error {
	row := make([]driver.Value, len(rows.Columns()))
	values := make([]any, len(row))
	for {
		if err := rows.Next(row); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		for i, v := range row {
			values[i] = v
		}
		if err := visit(values); err != nil {
			return err
		}
	}
}

//go:build !noduckdb

package main

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"fmt"
	"io"
	"strings"

	"github.com/duckdb/duckdb-go/v2"
)

// openDuckDB loads t into memory. DuckDB has no index for patterns, and scans
// on every core.
//
// Its LIKE folds nothing and its ILIKE all of Unicode, so neither is SQLite's
// LIKE. Each pattern column therefore gets a twin with ASCII in lower case,
// which LIKE searches with a pattern lowered in the same way. That is exact,
// and spares DuckDB the folding of every row that ILIKE would do.
func openDuckDB(_ *workspace, t table) (*engine, error) {
	db, err := sql.Open("duckdb", "")
	if err != nil {
		return nil, err
	}
	e := &engine{dialect: duckDialect{t}, db: db, closers: []io.Closer{db}}
	return e.prepared(func() error { return loadDuckDB(db, withFoldedColumns(t)) })
}

func folded(column string) string { return column + "_folded" }

func withFoldedColumns(t table) table {
	wider := t
	wider.columns = append([]column{}, t.columns...)
	var sources []int
	for i, c := range t.columns {
		if c.kind == patternColumn {
			wider.columns = append(wider.columns, column{folded(c.name), textColumn})
			sources = append(sources, i+1)
		}
	}
	wider.row = func(i int) []any {
		row := t.row(i)
		for _, source := range sources {
			row = append(row, lowerASCII(fmt.Sprint(row[source])))
		}
		return row
	}
	return wider
}

func lowerASCII(s string) string {
	return strings.Map(func(r rune) rune {
		if 'A' <= r && r <= 'Z' {
			return r - 'A' + 'a'
		}
		return r
	}, s)
}

func loadDuckDB(db *sql.DB, t table) (err error) {
	if err := execAll(db, t.createSQL("BIGINT", "VARCHAR")); err != nil {
		return err
	}
	conn, err := db.Conn(context.Background())
	if err != nil {
		return err
	}
	defer closeInto(&err, conn)
	return conn.Raw(func(raw any) error {
		inner, ok := raw.(driver.Conn)
		if !ok {
			return fmt.Errorf("unexpected connection %T", raw)
		}
		return appendRows(inner, t)
	})
}

func appendRows(conn driver.Conn, t table) (err error) {
	appender, err := duckdb.NewAppenderFromConn(conn, "", "t")
	if err != nil {
		return err
	}
	defer closeInto(&err, appender)
	values := make([]driver.Value, len(t.columns)+1)
	for i := range t.rows {
		for j, value := range t.row(i) {
			values[j] = value
		}
		if err := appender.AppendRow(values...); err != nil {
			return err
		}
	}
	return nil
}

type duckDialect struct{ table table }

// search uses the case-sensitive LIKE for GLOB: DuckDB's own GLOB takes ? for
// one byte, not one character.
func (d duckDialect) search(q query) statement {
	predicate, arg := d.like("s", false, 1, q.pattern)
	if q.operator == globOperator {
		predicate, arg = "s LIKE ?", q.pattern
	}
	return bind(q.form.sql(d.star(), "t", predicate, "id"), arg)
}

func (duckDialect) like(column string, negated bool, _ int, pattern string) (predicate, arg string) {
	return folded(column) + " " + negate("LIKE", negated) + " ?", lowerASCII(pattern)
}

func (d duckDialect) star() string {
	list := []string{"id"}
	for _, c := range d.table.columns {
		list = append(list, c.name)
	}
	return strings.Join(list, ", ")
}

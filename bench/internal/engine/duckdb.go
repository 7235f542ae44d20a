//go:build !noduckdb

package engine

import (
	"cmp"
	"context"
	"database/sql"
	"database/sql/driver"
	"fmt"
	"strings"

	"github.com/duckdb/duckdb-go/v2"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
	"github.com/biscuitsql/biscuitsql/bench/internal/closing"
)

// openDuckDB loads t into memory. DuckDB has no index for patterns, and scans
// on every core.
//
// Its LIKE folds nothing and its ILIKE all of Unicode, so neither is SQLite's
// LIKE. Each pattern column therefore gets a twin with ASCII in lower case,
// which LIKE searches with a pattern lowered in the same way. That is exact,
// and spares DuckDB the folding of every row that ILIKE would do.
//
// The database stays loaded, and idle, for the later workloads of the run.
func openDuckDB(w *Workspace, t Table) (*Engine, error) {
	db, ok := w.ducks[w.identity(t)]
	if !ok {
		var err error
		db, err = sql.Open("duckdb", "")
		if err != nil {
			return nil, err
		}
		w.onClose(db.Close)
		if err := loadDuckDB(db, withFoldedColumns(t)); err != nil {
			return nil, err
		}
		w.ducks[w.identity(t)] = db
	}
	return &Engine{Dialect: duckDialect{t}, DB: db}, nil
}

func folded(column string) string { return column + "_folded" }

func withFoldedColumns(t Table) Table {
	wider := t
	wider.Columns = append([]Column{}, t.Columns...)
	var sources []int
	for i, c := range t.Columns {
		if c.kind == patternColumn {
			wider.Columns = append(wider.Columns, Column{folded(c.name), textColumn})
			sources = append(sources, i+1)
		}
	}
	wider.Row = func(i int) []any {
		row := t.Row(i)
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

func loadDuckDB(db *sql.DB, t Table) (err error) {
	if err := ExecAll(db, t.createSQL("BIGINT", "VARCHAR")); err != nil {
		return err
	}
	conn, err := db.Conn(context.Background())
	if err != nil {
		return err
	}
	defer closing.Into(&err, conn)
	return conn.Raw(func(raw any) error {
		inner, ok := raw.(driver.Conn)
		if !ok {
			return fmt.Errorf("unexpected connection %T", raw)
		}
		return appendRows(inner, t)
	})
}

func appendRows(conn driver.Conn, t Table) (err error) {
	appender, err := duckdb.NewAppenderFromConn(conn, "", "t")
	if err != nil {
		return err
	}
	defer closing.Into(&err, appender)
	values := make([]driver.Value, len(t.Columns)+1)
	for i := range t.Rows {
		for j, value := range t.Row(i) {
			values[j] = value
		}
		if err := appender.AppendRow(values...); err != nil {
			return err
		}
	}
	return nil
}

type duckDialect struct{ table Table }

// Search uses the case-sensitive LIKE for GLOB: DuckDB's own GLOB takes ? for
// one byte, not one character.
func (d duckDialect) Search(q Query) answer.Statement {
	predicate, arg := d.Like("s", false, 1, q.Pattern)
	if q.Operator == Glob {
		predicate, arg = "s LIKE ?", q.Pattern
	}
	return answer.Bind(q.Form.SQL(cmp.Or(q.Columns, d.Star()), "t", predicate, "id"), arg)
}

func (duckDialect) Like(column string, negated bool, _ int, pattern string) (predicate, arg string) {
	return folded(column) + " " + negate("LIKE", negated) + " ?", lowerASCII(pattern)
}

func (d duckDialect) Star() string { return strings.Join(d.table.columnNames(), ", ") }

package main

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/progress"
	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/records"
	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/render"
	sqltext "github.com/biscuitsql/biscuitsql/sql"
)

// loader writes the rows of a file to a table, inside the caller's transaction.
// Names reach SQLite quoted, and values as parameters.
type loader struct {
	*importer
	conn   *sql.Conn
	reader *records.Reader
	file   string

	columns []string // the table's
	created bool     // the table is ours, so it may grow
	insert  *sql.Stmt
	args    []any // one for each parameter of insert
	rows    int64
	indexed []string // a line of the summary for each index
}

func (l *loader) load(ctx context.Context) (err error) {
	if err := l.findTable(ctx); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, l.closeInsert()) }()
	for ctx.Err() == nil {
		row, err := l.reader.Next()
		if errors.Is(err, io.EOF) {
			return l.fitColumns(ctx) // a header alone makes an empty table
		} else if err != nil {
			return fmt.Errorf("%s: %w", l.file, err)
		}
		if err := l.add(ctx, row); err != nil {
			return err
		}
	}
	return ctx.Err()
}

func (l *loader) findTable(ctx context.Context) (err error) {
	if l.columns, err = queryStrings(ctx, l.conn, "SELECT name FROM pragma_table_info(?)", l.table); err != nil {
		return err
	}
	if len(l.columns) > 0 && !l.appending {
		return fmt.Errorf("table %q exists: pass --append to add to it, or choose another name", l.table)
	}
	if l.reader.OpenEnded() {
		return nil
	}
	// Report a mistyped --index now, and not after a long load.
	for _, name := range l.indexes {
		if _, err := findColumn(slices.Concat(l.columns, l.reader.Columns()), name); err != nil {
			return err
		}
	}
	return nil
}

func (l *loader) add(ctx context.Context, row records.Row) error {
	if len(row.Values) != len(l.args) {
		if err := l.prepareInsert(ctx); err != nil {
			return err
		}
	}
	for i, v := range row.Values {
		if l.args[i] = nil; v.Valid {
			l.args[i] = v.String
		}
	}
	// A context that can be cancelled costs a goroutine a row; load checks it between rows.
	if _, err := l.insert.ExecContext(context.WithoutCancel(ctx), l.args...); err != nil {
		return fmt.Errorf("%s: line %d: %w", l.file, row.Line, err)
	}
	l.rows++
	return nil
}

func (l *loader) prepareInsert(ctx context.Context) (err error) {
	if err := errors.Join(l.closeInsert(), l.fitColumns(ctx)); err != nil {
		return err
	}
	names := l.reader.Columns()
	l.args = make([]any, len(names))
	l.insert, err = l.conn.PrepareContext(ctx, fmt.Sprintf("INSERT INTO %s (%s) VALUES (?%s)",
		sqltext.Quote(l.table), quoteAll(names, ""), strings.Repeat(", ?", len(names)-1)))
	return err
}

func (l *loader) closeInsert() error {
	if l.insert == nil {
		return nil
	}
	return l.insert.Close()
}

// fitColumns gives the table every column that the file has shown so far.
func (l *loader) fitColumns(ctx context.Context) error {
	names := l.reader.Columns()
	switch {
	case len(names) == 0:
		return fmt.Errorf("%s: there is nothing to import: no object has a key", l.file)
	case len(l.columns) == 0:
		l.columns, l.created = slices.Clone(names), true
		return l.exec(ctx, "CREATE TABLE %s (%s)", sqltext.Quote(l.table), quoteAll(names, " TEXT"))
	case l.created:
		return l.addColumns(ctx, names[len(l.columns):])
	}
	for _, name := range names {
		if _, err := findColumn(l.columns, name); err != nil {
			return fmt.Errorf("table %q has %w", l.table, err)
		}
	}
	return nil
}

func (l *loader) addColumns(ctx context.Context, names []string) error {
	definition := "TEXT"
	if l.reader.Missing().Valid {
		definition = "TEXT DEFAULT ''"
	}
	for _, name := range names {
		if err := l.exec(ctx, "ALTER TABLE %s ADD COLUMN %s %s", sqltext.Quote(l.table), sqltext.Quote(name), definition); err != nil {
			return err
		}
		l.columns = append(l.columns, name)
	}
	return nil
}

func (l *loader) createIndexes(ctx context.Context, terminal io.Writer) error {
	for _, name := range l.indexes {
		column, err := findColumn(l.columns, name)
		if err != nil {
			return err
		}
		if err := progress.Spin(terminal, "Indexing", func() error { return l.createIndex(ctx, column) }); err != nil {
			return fmt.Errorf("index on %q: %w", column, err)
		}
	}
	return nil
}

// createIndex keeps the index that an earlier import made for the same column.
func (l *loader) createIndex(ctx context.Context, column string) error {
	name := l.table + "_" + column + "_biscuit"
	owners, err := queryStrings(ctx, l.conn,
		"SELECT table_name FROM biscuit_indexes WHERE name = ? COLLATE NOCASE AND table_name = ? COLLATE NOCASE", name, l.table)
	if err != nil || len(owners) > 0 {
		return err
	}
	l.indexed = append(l.indexed, fmt.Sprintf("Created index %s on %s.\n", name, column))
	return l.exec(ctx, "CREATE INDEX %s ON %s USING biscuit (%s)", sqltext.Quote(name), sqltext.Quote(l.table), sqltext.Quote(column))
}

func (l *loader) exec(ctx context.Context, format string, args ...any) error {
	_, err := l.conn.ExecContext(ctx, fmt.Sprintf(format, args...))
	return err
}

func (l *loader) summary() string {
	return render.Printable(fmt.Sprintf("Imported %s into %s (%s).\nColumns: %s\n%s", count(l.rows, "row"), l.table,
		l.reader.Describe(), quoteAll(l.reader.Columns(), ""), strings.Join(l.indexed, "")))
}

func findColumn(columns []string, name string) (string, error) {
	for _, column := range columns {
		if sqltext.SameName(column, name) {
			return column, nil
		}
	}
	return "", fmt.Errorf("no column %q: the columns are %s", name, render.Printable(quoteAll(columns, "")))
}

// quoteAll lists names, each followed by suffix.
func quoteAll(names []string, suffix string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = sqltext.Quote(name) + suffix
	}
	return strings.Join(quoted, ", ")
}

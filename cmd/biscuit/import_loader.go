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
)

// loader writes the rows of one file to a table, inside the caller's transaction.
// Names reach SQLite quoted, and values as parameters.
type loader struct {
	*importer
	table   *table
	rejects *rejectFile
	file    string
	alone   bool // no other file goes into the table

	reader  *records.Reader
	columns []*column // one for each of the file's
	insert  *sql.Stmt
	args    []any
	rows    int64
}

func (l *loader) load(ctx context.Context) (err error) {
	input, size, err := openInput(ctx, l.file, l.stdin)
	if err != nil {
		return err
	}
	defer func() { _ = input.Close() }() // it was only read
	bar := progress.Bytes(l.stderr, "Importing", size)
	defer bar.Close()
	options := l.options
	options.SetAside = l.rejects.taker(inputName(l.file))
	l.reader, err = records.NewReader(io.TeeReader(input, bar), l.file, options)
	if err == nil {
		err = l.checkNamesEarly()
	}
	if err == nil {
		err = errors.Join(l.addRows(ctx), l.closeInsert())
	}
	if err != nil {
		return fmt.Errorf("%s: %w", inputName(l.file), err)
	}
	return nil
}

// checkNamesEarly reports a mistyped --index or --type now, and not after a long load.
func (l *loader) checkNamesEarly() error {
	if !l.alone || l.reader.OpenEnded() {
		return nil
	}
	names := slices.Concat(l.table.names(), l.reader.Columns())
	for _, flag := range l.indexes {
		if _, err := parseIndex(flag, names); err != nil {
			return err
		}
	}
	return l.table.checkTypeFlags(names)
}

func (l *loader) addRows(ctx context.Context) error {
	for ctx.Err() == nil && !l.sawEnough() {
		row, err := l.reader.Next()
		if errors.Is(err, io.EOF) {
			return l.fitColumns(ctx) // a header alone makes an empty table
		} else if err != nil {
			return err
		}
		if err := l.add(ctx, row); err != nil {
			return err
		}
	}
	return ctx.Err()
}

func (l *loader) sawEnough() bool { return l.dryRun && l.rows == dryRunRows }

func (l *loader) add(ctx context.Context, row records.Row) (err error) {
	if len(row.Values) != len(l.columns) {
		if err := l.fitColumns(ctx); err != nil {
			return err
		}
	}
	for i, cell := range row.Values {
		l.args[i], err = l.columns[i].convert(cell)
		if err != nil {
			return l.reader.Reject(fmt.Errorf("line %d: %w", row.Line, err))
		}
	}
	// A context that can be cancelled costs a goroutine a row; addRows checks it between rows.
	if _, err := l.insert.ExecContext(context.WithoutCancel(ctx), l.args...); err != nil {
		return fmt.Errorf("line %d: %w", row.Line, err)
	}
	for i, cell := range row.Values {
		l.columns[i].observe(cell.String)
	}
	l.rows++
	return nil
}

// fitColumns gives the table, and the INSERT, every column that the file has shown so far.
func (l *loader) fitColumns(ctx context.Context) (err error) {
	names := l.reader.Columns()
	if len(names) == 0 {
		return l.withoutColumns()
	}
	if err := l.closeInsert(); err != nil {
		return err
	}
	added, err := l.table.columnsFor(ctx, names[len(l.columns):], l.reader.Missing())
	if err != nil {
		return err
	}
	l.columns, l.args = append(l.columns, added...), make([]any, len(names))
	l.insert, err = l.table.conn.PrepareContext(ctx, fmt.Sprintf("INSERT INTO %s (%s) VALUES (?%s)",
		l.table.destination(), quoteAll(names), strings.Repeat(", ?", len(names)-1)))
	return err
}

// withoutColumns lets an empty JSON array add nothing to a table that has its columns already.
func (l *loader) withoutColumns() error {
	if len(l.table.columns) > 0 {
		return nil
	}
	return errors.New("there is nothing to import: no object has a key")
}

func (l *loader) closeInsert() error {
	if l.insert == nil {
		return nil
	}
	return l.insert.Close()
}

// summary returns lines that say how the file was read.
func (l *loader) summary() []string {
	verb, rows, from := "Imported", count(l.rows, "row"), ""
	if l.dryRun {
		verb = "Would import"
	}
	if l.sawEnough() {
		rows = "at least " + rows
	}
	if !l.alone {
		from = " from " + inputName(l.file)
	}
	lines := []string{
		fmt.Sprintf("%s %s%s into %s (%s).", verb, rows, from, l.table.name, l.reader.Describe()),
		"Columns: " + quoteAll(l.reader.Columns()),
	}
	if slices.Equal(l.table.lastListed, l.reader.Columns()) {
		lines = lines[:1]
	}
	l.table.lastListed = l.reader.Columns()
	return append(lines, l.reader.Notes()...)
}

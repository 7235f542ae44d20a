package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/render"
	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/script"
	sqltext "github.com/biscuitsql/biscuitsql/sql"
)

// dumper writes SQL that makes the database again. Indexes and triggers follow
// the rows, so that an index is built once and no trigger fires.
type dumper struct {
	*shell
	table   string // "" for all
	w       *bufio.Writer
	virtual bool // a virtual table was written
	tooLong bool // a statement is past what the tool reads
}

func (sh *shell) dump(ctx context.Context, arg string) error {
	d := &dumper{shell: sh, table: unquote(arg), w: bufio.NewWriter(sh.out)}
	if err := sh.checkTable(ctx, d.table); err != nil {
		return err
	}
	// One snapshot. After an error the dump lacks its COMMIT, and so restores nothing.
	err := errors.Join(inSavepoint(ctx, sh.conn, func() error { return d.writeAll(ctx) }), d.w.Flush())
	if err == nil && d.tooLong {
		return fmt.Errorf("the dump is whole, but a row is longer than the %d MiB that biscuit reads in one statement", script.MaxSize>>20)
	}
	return err
}

func (d *dumper) writeAll(ctx context.Context) error {
	if err := d.write("PRAGMA foreign_keys = OFF;\nBEGIN;"); err != nil {
		return err
	}
	for _, step := range []func(context.Context) error{d.writeSettings, d.writeTables, d.writeSequences, d.writeOtherObjects} {
		if err := step(ctx); err != nil {
			return err
		}
	}
	return d.write("COMMIT;")
}

func (d *dumper) write(statement string) error {
	if d.Terminal {
		statement = render.Printable(statement)
	}
	d.tooLong = d.tooLong || len(statement) >= script.MaxSize
	_, err := fmt.Fprintln(d.w, statement)
	return err
}

// writeResults writes the statements that a query returns.
func (d *dumper) writeResults(ctx context.Context, query string) error {
	return eachValues(ctx, d.conn, query, []any{d.table}, func(row []any) error { return d.write(terminated(fmt.Sprint(row[0]))) })
}

// writeSettings keeps the numbers by which an application knows its file and its migrations.
func (d *dumper) writeSettings(ctx context.Context) error {
	return d.writeResults(ctx, `
		SELECT 'PRAGMA user_version = ' || user_version FROM pragma_user_version WHERE user_version AND ?1 = '' UNION ALL
		SELECT 'PRAGMA application_id = ' || application_id FROM pragma_application_id WHERE application_id AND ?1 = ''`)
}

func (d *dumper) writeTables(ctx context.Context) error {
	type storedTable struct {
		name, sql string
		virtual   bool
	}
	var tables []storedTable
	// A virtual table keeps its rows in tables whose names start with its own.
	const query = `SELECT name, sql, rootpage FROM ` + userObjects + ` WHERE type = 'table' AND (?1 = '' OR name = ?1 COLLATE NOCASE
		OR name IN (SELECT name FROM pragma_table_list WHERE type = 'shadow' AND name LIKE ?1 || '\_%' ESCAPE '\'))`
	err := eachValues(ctx, d.conn, query, []any{d.table}, func(row []any) error {
		tables = append(tables, storedTable{fmt.Sprint(row[0]), fmt.Sprint(row[1]), row[2] == int64(0)})
		return nil
	})
	for _, t := range tables {
		switch {
		case err != nil:
			return err
		case t.virtual:
			err = d.writeVirtualTable(t.name, t.sql)
		default:
			err = errors.Join(d.write(terminated(t.sql)), d.writeRows(ctx, t.name))
		}
	}
	if err != nil || !d.virtual {
		return err
	}
	return d.write("PRAGMA writable_schema = RESET;")
}

// writeVirtualTable does as SQLite's own shell. CREATE VIRTUAL TABLE would need the
// module, and would make the tables that the dump goes on to make.
func (d *dumper) writeVirtualTable(name, create string) error {
	d.virtual = true
	return d.write(fmt.Sprintf("PRAGMA writable_schema = ON;\nINSERT INTO sqlite_schema VALUES ('table', %[1]s, %[1]s, 0, %[2]s);",
		render.Literal(name), render.Literal(create)))
}

func (d *dumper) writeRows(ctx context.Context, table string) error {
	// table_info leaves out generated columns, which INSERT does too.
	columns, err := queryStrings(ctx, d.conn, "SELECT name FROM pragma_table_info(?, 'main')", table)
	if err != nil {
		return err
	}
	literals := make([]string, len(columns))
	query := fmt.Sprintf("SELECT %s FROM main.%s NOT INDEXED", quoteAll(columns), sqltext.Quote(table))
	return eachValues(ctx, d.conn, query, nil, func(row []any) error {
		for i, value := range row {
			literals[i] = render.Literal(value)
		}
		return d.write("INSERT INTO " + sqltext.Quote(table) + " VALUES (" + strings.Join(literals, ", ") + ");")
	})
}

// writeSequences keeps AUTOINCREMENT from using the keys of deleted rows again.
func (d *dumper) writeSequences(ctx context.Context) error {
	found, err := queryStrings(ctx, d.conn, "SELECT name FROM sqlite_schema WHERE name = 'sqlite_sequence'")
	if err != nil || len(found) == 0 {
		return err
	}
	return d.writeResults(ctx, `
		SELECT printf('DELETE FROM sqlite_sequence WHERE name = %Q; INSERT INTO sqlite_sequence VALUES (%Q, %d)', name, name, seq)
		FROM sqlite_sequence WHERE name IN (SELECT name FROM `+objectsOfTable+`)`)
}

func (d *dumper) writeOtherObjects(ctx context.Context) error {
	if err := d.writeResults(ctx, `SELECT sql FROM `+objectsOfTable+` WHERE type <> 'table'`); err != nil {
		return err
	}
	return d.writeResults(ctx, indexStatementsQuery)
}

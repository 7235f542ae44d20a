package main

import (
	"database/sql"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/mattn/go-sqlite3"
)

const baselineDriver = "sqlite3"

// openSQLite gives the baseline, FTS5 and us the same settings: WAL, a 500 MB
// cache and mmap.
func openSQLite(driverName, path string) (*sql.DB, error) {
	db, err := sql.Open(driverName, sqliteDSN(path))
	if err != nil {
		return nil, err
	}
	// The DSN cannot ask for mmap, so the one connection that has it is kept.
	db.SetMaxOpenConns(1)
	if err := execAll(db, mmapPragma); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return db, nil
}

const mmapPragma = "PRAGMA mmap_size = 2000000000"

func sqliteDSN(path string) string {
	return path + "?_journal_mode=WAL&_cache_size=-500000"
}

// openCopy opens a private copy of t's file, with no pattern index yet.
func openCopy(w *workspace, t table, driverName string) (*engine, error) {
	file, err := w.copyOf(t)
	if err != nil {
		return nil, err
	}
	db, err := openSQLite(driverName, string(file))
	if err != nil {
		return nil, err
	}
	return &engine{dialect: sqliteDialect{}, db: db, closers: []io.Closer{file, db}}, nil
}

func openBaseline(w *workspace, t table) (*engine, error) {
	return openCopy(w, t, baselineDriver)
}

// sqliteDialect is plain SQL: the baseline and we get the same text.
type sqliteDialect struct{}

func (d sqliteDialect) search(q query) statement {
	return bind(q.form.sql(d.star(), "t", "s "+q.operator.keyword()+" ?", "id"), q.argument())
}

func (sqliteDialect) like(column string, negated bool, _ int, pattern string) (predicate, arg string) {
	return column + " " + negate("LIKE", negated) + " ?", pattern
}

func (sqliteDialect) star() string { return "*" }

func writeSQLiteFile(path string, t table) (err error) {
	db, err := sql.Open(baselineDriver, path+"?_journal_mode=OFF&_synchronous=OFF")
	if err != nil {
		return err
	}
	defer closeInto(&err, db)
	if err := execAll(db, t.createSQL("INTEGER", "TEXT")); err != nil {
		return err
	}
	if err := inTransaction(db, func(tx *sql.Tx) error { return insertRows(tx, t) }); err != nil {
		return err
	}
	return execAll(db, slices.Concat(t.extra, []string{"PRAGMA journal_mode = WAL"})...)
}

// insertRows sends many rows a statement, which shortens the load.
func insertRows(tx *sql.Tx, t table) error {
	const batchRows = 50
	whole := t.rows - t.rows%batchRows
	if err := insertBatches(tx, t, 0, whole, batchRows); err != nil {
		return err
	}
	return insertBatches(tx, t, whole, t.rows, 1)
}

func insertBatches(tx *sql.Tx, t table, from, to, batchRows int) (err error) {
	tuple := "(?" + strings.Repeat(", ?", len(t.columns)) + ")"
	insert, err := tx.Prepare("INSERT INTO t VALUES " + tuple + strings.Repeat(", "+tuple, batchRows-1))
	if err != nil {
		return err
	}
	defer closeInto(&err, insert)
	var args []any
	for first := from; first < to; first += batchRows {
		args = args[:0]
		for i := range batchRows {
			args = append(args, t.row(first+i)...)
		}
		if _, err := insert.Exec(args...); err != nil {
			return err
		}
	}
	return nil
}

func inTransaction(db *sql.DB, work func(*sql.Tx) error) error {
	tx, err := db.Begin()
	if err != nil {
		return err
	}
	if err := work(tx); err != nil {
		return errors.Join(err, tx.Rollback())
	}
	return tx.Commit()
}

// bytesInUse is the size of the file's pages, less the free ones.
func bytesInUse(db *sql.DB) (int64, error) {
	return scalar[int64](db, `SELECT (page_count - freelist_count) * page_size
		FROM pragma_page_count, pragma_freelist_count, pragma_page_size`)
}

// registerWithFunction registers go-sqlite3 again, with one more SQL function.
func registerWithFunction(driverName, function string, body func(string) string) {
	sql.Register(driverName, &sqlite3.SQLiteDriver{ConnectHook: func(conn *sqlite3.SQLiteConn) error {
		if err := conn.RegisterFunc(function, body, true); err != nil {
			return fmt.Errorf("registering %s: %w", function, err)
		}
		return nil
	}})
}

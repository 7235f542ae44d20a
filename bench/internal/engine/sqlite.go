package engine

import (
	"cmp"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
)

// BaselineDriver is go-sqlite3's name in database/sql.
const BaselineDriver = "sqlite3"

// OpenSQLite gives the baseline, FTS5 and us the same settings: WAL, a 500 MB
// cache and mmap.
func OpenSQLite(driverName, path string) (*sql.DB, error) {
	db, err := sql.Open(driverName, DSN(path))
	if err != nil {
		return nil, err
	}
	// The DSN cannot ask for mmap, so the one connection that has it is kept.
	db.SetMaxOpenConns(1)
	if err := ExecAll(db, mmapPragma); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return db, nil
}

const mmapPragma = "PRAGMA mmap_size = 2000000000"

// DSN names a SQLite file, with the settings that a DSN can give.
func DSN(path string) string {
	return path + "?_journal_mode=WAL&_cache_size=-500000"
}

// openCopy opens a private copy of the file at source.
func openCopy(w *Workspace, source, driverName string) (*Engine, error) {
	file, err := w.copyToScratch(source)
	if err != nil {
		return nil, err
	}
	db, err := OpenSQLite(driverName, string(file))
	if err != nil {
		return nil, err
	}
	return &Engine{Dialect: sqliteDialect{}, DB: db, closers: []io.Closer{file, db}}, nil
}

func openBaseline(w *Workspace, t Table) (*Engine, error) {
	return openPlain(w, t, BaselineDriver)
}

func openPlain(w *Workspace, t Table, driverName string) (*Engine, error) {
	source, err := w.PlainFile(t)
	if err != nil {
		return nil, err
	}
	return openCopy(w, source, driverName)
}

// sqliteDialect is plain SQL: the baseline and we get the same text.
type sqliteDialect struct{}

func (d sqliteDialect) Search(q Query) answer.Statement {
	return answer.Bind(q.Form.SQL(cmp.Or(q.Columns, d.Star()), "t", "s "+q.Operator.Keyword()+" ?", "id"), q.argument())
}

func (sqliteDialect) Like(column string, negated bool, _ int, pattern string) (predicate, arg string) {
	return column + " " + negate("LIKE", negated) + " ?", pattern
}

func (sqliteDialect) Star() string { return "*" }

// BytesInUse is the size of the file's pages, less the free ones.
func BytesInUse(db *sql.DB) (int64, error) {
	return scalar[int64](db, `SELECT (page_count - freelist_count) * page_size
		FROM pragma_page_count, pragma_freelist_count, pragma_page_size`)
}

// BaselineWith is go-sqlite3 with Go functions by their SQL names, as its users
// would add what it lacks. It registers a driver, so call it once for each set.
func BaselineWith(functions map[string]any) Peer {
	driverName := fmt.Sprint("sqlite3 with ", slices.Sorted(maps.Keys(functions)))
	sql.Register(driverName, &sqlite3.SQLiteDriver{ConnectHook: func(conn *sqlite3.SQLiteConn) error {
		for name, function := range functions {
			if err := conn.RegisterFunc(name, function, true); err != nil {
				return fmt.Errorf("registering %s: %w", name, err)
			}
		}
		return nil
	}})
	open := func(w *Workspace, t Table) (*Engine, error) { return openPlain(w, t, driverName) }
	return Peer{Name: BaselineName, Open: open}
}

package main

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	_ "github.com/biscuitsql/biscuitsql/driver"
)

const inMemory = ":memory:"

// A database is a command's DB argument, and the way to open it.
type database struct {
	name     string // a path, with the driver's options after a "?"
	create   bool   // a missing file is no error
	readOnly bool
	plain    bool // use go-sqlite3, which does not look at the indexes
}

// use runs work on one connection, so that transactions and temporary tables span statements.
func (d database) use(ctx context.Context, work func(*sql.Conn) error) (err error) {
	path, options := d.split()
	missing, err := d.checkPath(path)
	if err != nil {
		return err
	}
	if missing {
		defer func() { err = errors.Join(err, removeIfEmpty(path)) }()
	}
	db, err := sql.Open(d.driver(), d.dsn(path, options))
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	conn, err := db.Conn(ctx)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	defer func() { err = errors.Join(err, conn.Close()) }()
	return work(conn)
}

// inTransaction is use, with work in a transaction.
func (d database) inTransaction(ctx context.Context, work func(*sql.Conn) error) error {
	return d.use(ctx, func(conn *sql.Conn) error {
		return transact(ctx, conn, func() error { return work(conn) })
	})
}

// isNew reports whether use would make the file.
func (d database) isNew() bool {
	path, _ := d.split()
	missing, _ := d.checkPath(path) // use reports the error
	return missing
}

// split lets a file that exists keep a question mark in its name.
func (d database) split() (path, options string) {
	if _, err := os.Stat(d.name); err == nil {
		return d.name, ""
	}
	path, options, _ = strings.Cut(d.name, "?")
	return strings.TrimPrefix(path, "file:"), options
}

func (d database) checkPath(path string) (missing bool, err error) {
	if path == inMemory {
		return false, nil
	}
	info, err := os.Stat(path)
	switch {
	case path == "":
		return false, errors.New("the name of the database is empty")
	case errors.Is(err, fs.ErrNotExist) && d.create && !d.readOnly:
		return true, nil
	case errors.Is(err, fs.ErrNotExist):
		return false, fmt.Errorf("%s: no such file", path)
	case err == nil && info.IsDir():
		return false, fmt.Errorf("%s is a directory, not a database", path)
	default:
		return false, err
	}
}

func (d database) driver() string {
	if d.plain {
		return "sqlite3"
	}
	return "biscuit"
}

func (d database) dsn(path, options string) string {
	// The last mode counts, and may only narrow the one before it.
	mode := "mode=rw"
	switch {
	case d.readOnly:
		mode = "mode=ro"
	case d.create:
		mode = "mode=rwc"
	}
	uri := url.URL{Path: filepath.ToSlash(filepath.Clean(path))}
	return strings.TrimSuffix("file:"+uri.EscapedPath()+"?"+mode+"&"+options, "&")
}

// removeIfEmpty takes back a file that opening made and nothing was written to.
func removeIfEmpty(path string) error {
	if info, err := os.Stat(path); err == nil && info.Size() == 0 {
		return os.Remove(path)
	}
	return nil
}

// transact runs work in a transaction that takes the write lock at the start,
// so that a busy file is waited for and not met halfway.
func transact(ctx context.Context, conn *sql.Conn, work func() error) error {
	if _, err := conn.ExecContext(ctx, "BEGIN IMMEDIATE"); err != nil {
		return err
	}
	err := errors.Join(work(), ctx.Err())
	if err == nil {
		// A commit that has begun must finish, or nobody could say whether it happened.
		_, err = conn.ExecContext(context.WithoutCancel(ctx), "COMMIT")
	}
	if err != nil {
		rollBack(conn)
	}
	return err
}

// inSavepoint is transact for a connection that may be in a transaction already.
func inSavepoint(ctx context.Context, conn *sql.Conn, work func() error) error {
	if _, err := conn.ExecContext(ctx, "SAVEPOINT dot_command"); err != nil {
		return err
	}
	err := errors.Join(work(), ctx.Err())
	if err == nil {
		_, err = conn.ExecContext(context.WithoutCancel(ctx), "RELEASE dot_command")
	}
	if err != nil {
		// This fails only where SQLite has rolled back the whole transaction.
		_, _ = conn.ExecContext(context.WithoutCancel(ctx), "ROLLBACK TO dot_command; RELEASE dot_command")
	}
	return err
}

// rollBack reports whether a transaction was open. SQLite ends one by itself after some errors.
func rollBack(conn *sql.Conn) bool {
	_, err := conn.ExecContext(context.Background(), "ROLLBACK")
	return err == nil
}

// queryStrings returns the values of a result that has one column.
func queryStrings(ctx context.Context, conn *sql.Conn, query string, args ...any) (values []string, err error) {
	rows, err := conn.QueryContext(ctx, query, args...)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, rows.Close()) }()
	for rows.Next() {
		var value string
		if err := rows.Scan(&value); err != nil {
			return nil, err
		}
		values = append(values, value)
	}
	return values, rows.Err()
}

// count writes "1 row" or "1,024 rows".
func count(n int64, noun string) string {
	return humanize.Comma(n) + " " + english.PluralWord(int(min(n, 2)), noun, "")
}

// Package twin is the tests' fixture: one file, opened by this driver and by
// plain go-sqlite3, which is the oracle.
package twin

import (
	"context"
	"database/sql"
	"fmt"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	_ "github.com/biscuitsql/biscuitsql/driver" // the driver under test
	"github.com/biscuitsql/biscuitsql/internal/method"
)

// DB is one file through both drivers.
type DB struct {
	T           testing.TB
	Path        string
	Ours, Plain *sql.DB
}

// Open makes a file. Options are those of a DSN, after the question mark. At
// the end of the test, every index is checked against its table, and nothing may
// still be in use.
func Open(t testing.TB, options string) *DB {
	t.Helper()
	db := &DB{T: t, Path: filepath.Join(t.TempDir(), "test.db")}
	dsn := db.Path + "?_sync=off&" + options
	db.Ours, db.Plain = Connect(t, "biscuit", dsn), Connect(t, "sqlite3", dsn)
	t.Cleanup(func() { Check(t, db.Ours) })
	return db
}

// Connect opens a pool that is closed at the end of the test.
func Connect(t testing.TB, driver, dsn string) *sql.DB {
	t.Helper()
	pool, err := sql.Open(driver, dsn)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if n := pool.Stats().InUse; n > 0 {
			t.Errorf("%d connections are still in use", n)
		}
		if err := pool.Close(); err != nil {
			t.Error(err)
		}
	})
	return pool
}

// Querier is a pool, a connection or a transaction.
type Querier interface {
	ExecContext(ctx context.Context, query string, args ...any) (sql.Result, error)
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
}

// Check runs biscuit_check on every index that can be loaded.
func Check(t testing.TB, q Querier) {
	t.Helper()
	answer := Ask(q, `SELECT name, biscuit_check(name) FROM biscuit_indexes WHERE state IN ('ready', 'loading', 'needs repair')`)
	if answer.Err != nil {
		t.Errorf("biscuit_check: %v", answer.Err)
	}
	for _, row := range answer.Rows {
		if row[1] != "ok" {
			t.Errorf("index %v: %v", row[0], row[1])
		}
	}
}

// Exec runs a statement that must succeed.
func Exec(t testing.TB, q Querier, query string, args ...any) {
	t.Helper()
	if _, err := q.ExecContext(context.Background(), query, args...); err != nil {
		t.Fatalf("%.200s: %v", query, err)
	}
}

// Answer is all that a query gives.
type Answer struct {
	Columns []string // name, declared type and Go type
	Rows    [][]any
	Err     error
}

func (a Answer) String() string {
	return fmt.Sprintf("columns %q, %d rows %.600s, error %#v", a.Columns, len(a.Rows), fmt.Sprintf("%#v", a.Rows), a.Err)
}

// Equal compares everything, the order of rows and the type of an error included.
func (a Answer) Equal(b Answer) bool { return reflect.DeepEqual(a, b) }

// Ask runs a query.
func Ask(q Querier, query string, args ...any) (a Answer) {
	rows, err := q.QueryContext(context.Background(), query, args...)
	if err != nil {
		return Answer{Err: err}
	}
	defer func() { _ = rows.Close() }()
	types, err := rows.ColumnTypes()
	for _, column := range types {
		a.Columns = append(a.Columns, fmt.Sprintf("%s|%s|%v", column.Name(), column.DatabaseTypeName(), column.ScanType()))
	}
	for err == nil && rows.Next() {
		row, into := make([]any, len(types)), make([]any, len(types))
		for i := range row {
			into[i] = &row[i]
		}
		err, a.Rows = rows.Scan(into...), append(a.Rows, row)
	}
	if a.Err = err; err == nil {
		a.Err = rows.Err()
	}
	return a
}

var hint = regexp.MustCompile(`(?i) INDEXED BY \w+`)

// Unhinted removes INDEXED BY, which the oracle would reject.
func Unhinted(query string) string { return hint.ReplaceAllString(query, "") }

// Same fails the test unless both drivers give the same answer, which it returns.
func (db *DB) Same(query string, args ...any) Answer {
	db.T.Helper()
	got, want := Ask(db.Ours, query, args...), Ask(db.Plain, Unhinted(query), args...)
	if got.Equal(want) && len(args) == 0 { // The first run of such a text may do without the index.
		got = Ask(db.Ours, query)
	}
	if !got.Equal(want) {
		db.T.Fatalf("%.300s with %.300s\n got %v\nwant %v", query, fmt.Sprintf("%#v", args), got, want)
	}
	return got
}

// Plan returns the details of EXPLAIN QUERY PLAN, a line each.
func Plan(t testing.TB, q Querier, query string, args ...any) string {
	t.Helper()
	answer := Ask(q, "EXPLAIN QUERY PLAN "+query, args...)
	if answer.Err != nil {
		t.Fatalf("EXPLAIN QUERY PLAN %.200s: %v", query, answer.Err)
	}
	var lines []string
	for _, row := range answer.Rows {
		lines = append(lines, fmt.Sprint(row[3]))
	}
	return strings.Join(lines, "\n")
}

// UsesIndex reports whether a plan has one of our indexes at work.
func UsesIndex(plan string) bool {
	return slices.ContainsFunc(method.All(), func(m *method.Method) bool {
		return strings.Contains(plan, "USING "+strings.ToUpper(m.Name)+" INDEX")
	})
}

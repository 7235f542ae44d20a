package compat

import (
	"database/sql"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	_ "github.com/biscuitsql/biscuitsql/driver"
)

// productCount is large enough for the planner to prefer the index to a scan.
const productCount = 5000

// walnuts are the only products whose names have "walnut", in the order of their ids.
var walnuts = []string{"Walnut desk", "Crème with walnuts", "100% WALNUT oil"}

func productNames() []string {
	names := make([]string, productCount)
	for i := range names {
		names[i] = fmt.Sprintf("Pine shelf %d", i)
	}
	for i, name := range walnuts {
		names[1000*(i+1)] = name
	}
	return names
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func closeAtEnd(t *testing.T, db *sql.DB) {
	t.Cleanup(func() { check(t, db.Close()) })
}

func open(t *testing.T, dsn string) *sql.DB {
	t.Helper()
	db, err := sql.Open("biscuit", dsn)
	check(t, err)
	closeAtEnd(t, db)
	return db
}

func newFile(t *testing.T) string { return filepath.Join(t.TempDir(), "shop.db") }

func execute(t *testing.T, db *sql.DB, statement string, args ...any) {
	t.Helper()
	_, err := db.Exec(statement, args...)
	check(t, err)
}

func scalar[T any](t *testing.T, db *sql.DB, query string, args ...any) (result T) {
	t.Helper()
	check(t, db.QueryRow(query, args...).Scan(&result))
	return result
}

func column(db *sql.DB, query string, args ...any) (values []string, err error) {
	rows, err := db.Query(query, args...)
	if err != nil {
		return nil, err
	}
	defer func() { _ = rows.Close() }() // Err reports what matters.
	for rows.Next() {
		var value string
		if err := rows.Scan(&value); err != nil {
			return nil, err
		}
		values = append(values, value)
	}
	return values, rows.Err()
}

func insertProducts(t *testing.T, db *sql.DB) {
	t.Helper()
	var args []any
	for _, name := range productNames() {
		args = append(args, name)
	}
	execute(t, db, "INSERT INTO products (name) VALUES (?)"+strings.Repeat(", (?)", len(args)-1), args...)
}

// stat returns a field of the statistics of the index that every test creates.
func stat(t *testing.T, db *sql.DB, field string) int {
	t.Helper()
	return scalar[int](t, db, "SELECT biscuit_index_stats('products_name') ->> ?", field)
}

// wantSound compares the index with its table. That also waits for the index to
// load, until when a search would scan.
func wantSound(t *testing.T, db *sql.DB) {
	t.Helper()
	if verdict := scalar[string](t, db, "SELECT biscuit_check('products_name')"); verdict != "ok" {
		t.Fatalf("biscuit_check: %s", verdict)
	}
}

// wantIndexed fails unless the index serves what work does.
func wantIndexed(t *testing.T, db *sql.DB, work func() error) {
	t.Helper()
	wantSound(t, db)
	before := stat(t, db, "searches")
	check(t, work())
	if stat(t, db, "searches") == before {
		t.Error("the index was not used")
	}
}

// wantFound fails unless search returns the names, and the index serves it.
func wantFound(t *testing.T, db *sql.DB, want []string, search func() ([]string, error)) {
	t.Helper()
	var got []string
	wantIndexed(t, db, func() (err error) {
		got, err = search()
		return err
	})
	if !slices.Equal(got, want) {
		t.Errorf("found %q, want %q", got, want)
	}
}

func findWalnuts(db *sql.DB) ([]string, error) {
	return column(db, "SELECT name FROM products WHERE name LIKE ? ORDER BY id", "%walnut%")
}

func wantWalnuts(t *testing.T, db *sql.DB, want []string) {
	t.Helper()
	wantFound(t, db, want, func() ([]string, error) { return findWalnuts(db) })
}

func wantNoHelpers(t *testing.T, db *sql.DB) {
	t.Helper()
	left, err := column(db, "SELECT name FROM sqlite_schema WHERE name GLOB '_biscuit_*'")
	check(t, err)
	if len(left) > 0 {
		t.Errorf("the file still has %q", left)
	}
}

package driver_test

import (
	"database/sql"
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/driver"
	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// An operator is its function, even where that is the application's.
func TestOperatorsCallTheirFunctions(t *testing.T) {
	hook := func(conn *sqlite3.SQLiteConn) error {
		return errors.Join(
			conn.RegisterFunc("json_contains", func(a, b string) string { return a + " has " + b }, true),
			conn.RegisterFunc("text_match", strings.Contains, true),
			conn.RegisterFunc("l2_distance", func(a, b int) int { return a - b }, true),
			conn.RegisterFunc("cosine_distance", func(a, b int) int { return a / b }, true),
			conn.RegisterFunc("inner_product", func(a, b int) int { return a * b }, true))
	}
	db := sql.OpenDB(&driver.Connector{DSN: filepath.Join(t.TempDir(), "test.db"), ConnectHook: hook})
	defer func() { _ = db.Close() }()

	columns := []string{"7 <-> 1 + 1", "8<=>? < 5", "2 <#> 3", "'x' @> ARRAY[?, ']']", "'lamp' @@ 'am' ILIKE '1'"}
	got := twin.Ask(db, "SELECT "+strings.Join(columns, ", "), 2, "go")
	wantPrinted(t, "values", got, `[[5 1 -6 x has ["go","]"] 1]]`)
	for i, column := range got.Columns {
		if !strings.HasPrefix(column, columns[i]+"|") {
			t.Errorf("the column %s is described as %q", columns[i], column)
		}
	}

	twin.Exec(t, db, `CREATE TABLE t (a CHECK (a <-> 1 > 0)); CREATE VIEW v AS SELECT a <#> a AS d FROM t; INSERT INTO t VALUES (3)`)
	wantPrinted(t, "view", twin.Ask(db, "SELECT d FROM v"), "[[-9]]")
	wantPrinted(t, "schema", twin.Ask(db, "SELECT instr(sql, 'l2_distance(') > 0 FROM sqlite_schema WHERE name = 't'"), "[[1]]")
	if _, err := db.Exec("INSERT INTO t VALUES (1)"); err == nil {
		t.Error("the CHECK let 1 pass")
	}
}

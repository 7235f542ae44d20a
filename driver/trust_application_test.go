package driver_test

import (
	"database/sql"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/driver"
	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// openHooked opens another pool on a file, as the only one of this driver's.
func openHooked(t *testing.T, db tracked, hook func(*sqlite3.SQLiteConn) error) *sql.DB {
	db.reopen("")
	return openConnector(t, &driver.Connector{DSN: db.Path + "?_sync=off", ConnectHook: hook})
}

// wantRightAfter requires that what a pool leaves in the file misleads no other.
func wantRightAfter(db tracked, pool *sql.DB) {
	db.T.Helper()
	if err := pool.Close(); err != nil {
		db.T.Fatal(err)
	}
	db.Same(`SELECT count(*) FROM t WHERE s LIKE 'todo%'`)
	db.Same(`SELECT count(*) FROM t INDEXED BY i WHERE s LIKE 'todo%'`)
	twin.Check(db.T, db.Ours)
}

// An authorizer's rule says which actions get its verdict. All others are allowed.
var authorizerRules = map[string]func(action int, table, column string) bool{
	"reads of the column": func(action int, table, column string) bool {
		return action == sqlite3.SQLITE_READ && table == "t" && column == "s"
	},
	"reads of other tables": func(action int, table, _ string) bool {
		return action == sqlite3.SQLITE_READ && table != "t" && table != "n"
	},
	"inserts into other tables": func(action int, table, _ string) bool { return action == sqlite3.SQLITE_INSERT && table != "t" },
	"deletes from other tables": func(action int, table, _ string) bool { return action == sqlite3.SQLITE_DELETE && table != "t" },
	"functions":                 func(action int, _, _ string) bool { return action == sqlite3.SQLITE_FUNCTION },
	"pragmas":                   func(action int, _, _ string) bool { return action == sqlite3.SQLITE_PRAGMA },
	"savepoints":                func(action int, _, _ string) bool { return action == sqlite3.SQLITE_SAVEPOINT },
}

func authorizing(rule func(int, string, string) bool, verdict int) func(*sqlite3.SQLiteConn) error {
	return func(conn *sqlite3.SQLiteConn) error {
		conn.RegisterAuthorizer(func(action int, table, column, _ string) int {
			if rule(action, table, column) {
				return verdict
			}
			return sqlite3.SQLITE_OK
		})
		return nil
	}
}

func TestAuthorizerLeavesTheIndexRight(t *testing.T) {
	for name, rule := range authorizerRules {
		for verb, verdict := range map[string]int{"ignores ": sqlite3.SQLITE_IGNORE, "denies ": sqlite3.SQLITE_DENY} {
			t.Run(verb+name, func(t *testing.T) {
				db := openTrackedAs(t, "", todoTable(1000)+trackedIndex)
				pool := openHooked(t, db, authorizing(rule, verdict))
				twin.Exec(t, pool, counting(3000)+`INSERT INTO t (s) SELECT 'todo more' FROM n`)
				twin.Exec(t, pool, `UPDATE t SET s = 'todo again' WHERE id = 1; DELETE FROM t WHERE id = 10`)
				wantRightAfter(db, pool)
				wantFirstColumn(t, db.Ours, `SELECT count(*) FROM t WHERE s LIKE 'todo%'`, "3100")
			})
		}
	}
}

// constantFunctions replaces the functions that a driver's own SQL is likely to call.
func constantFunctions(conn *sqlite3.SQLiteConn) error {
	for _, name := range strings.Fields(`random randomblob abs max min coalesce ifnull length typeof hex quote changes last_insert_rowid`) {
		if err := conn.RegisterFunc(name, func(...any) int { return 4 }, false); err != nil {
			return err
		}
	}
	return conn.RegisterFunc("random", func() int { return 4 }, false)
}

func TestConstantRandomDoesNotHideARollback(t *testing.T) {
	hook := func(conn *sqlite3.SQLiteConn) error {
		return conn.RegisterFunc("random", func() int { return 4 }, false)
	}
	for begin, undo := range map[string]string{"BEGIN; SAVEPOINT a": "ROLLBACK TO a", "BEGIN": "ROLLBACK; BEGIN"} {
		sameStory(t, setting{hook: hook}, func(s *story) {
			s.must(begin + `; UPDATE t SET s = 'todo' WHERE id = 1`)
			s.ask(`SELECT count(*) FROM t INDEXED BY i WHERE s LIKE 'todo%'`)
			s.must(undo + `; UPDATE t SET s = 'other' WHERE id = 2`)
			s.ask(`SELECT count(*) FROM t INDEXED BY i WHERE s LIKE 'todo%'`)
			s.must(`COMMIT`)
			s.ask(`SELECT count(*) FROM t INDEXED BY i WHERE s LIKE 'todo%'`)
		})
	}
}

func TestReplacedFunctionsLeaveTheIndexRight(t *testing.T) {
	db := openTrackedAs(t, "", todoTable(1000)+trackedIndex)
	pool := openHooked(t, db, constantFunctions)
	for range 3 {
		twin.Exec(t, pool, counting(3000)+`INSERT INTO t (s) SELECT 'todo more' FROM n`)
		const count = `SELECT count(*) FROM t WHERE s LIKE 'todo%'`
		wantFirstColumn(t, pool, count, firstColumnOf(t, db.Plain, count))
	}
	wantRightAfter(db, pool)
}

// extensionSource has an unaccent() that puts "x" before its text. With SQLITE_INNOCUOUS,
// it has all the flags of the driver's own.
const extensionSource = `#include "sqlite3ext.h"
SQLITE_EXTENSION_INIT1
static void mark(sqlite3_context *context, int count, sqlite3_value **args) {
  sqlite3_result_text(context, sqlite3_mprintf("x%s", sqlite3_value_text(args[0])), -1, sqlite3_free);
}
int sqlite3_extension_init(sqlite3 *db, char **message, const sqlite3_api_routines *api) {
  SQLITE_EXTENSION_INIT2(api);
  return sqlite3_create_function(db, "unaccent", ARGS, SQLITE_UTF8 | SQLITE_DETERMINISTIC | FLAGS, 0, mark, 0, 0);
}`

func buildExtension(t *testing.T, defines string) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "mark.c"), []byte(extensionSource), 0o644); err != nil {
		t.Fatal(err)
	}
	build := exec.CommandContext(t.Context(), "sh", "-ec", `$(go env CC) -shared -fPIC `+defines+
		` -I "$(go list -m -f '{{.Dir}}' github.com/mattn/go-sqlite3)" -o "$0/mark.so" "$0/mark.c"`, dir)
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return filepath.Join(dir, "mark.so")
}

func TestExtensionsFunctionIsNotReplaced(t *testing.T) {
	for _, defines := range []string{"-DARGS=1 -DFLAGS=0", "-DARGS=1 -DFLAGS=SQLITE_INNOCUOUS", "-DARGS=-1 -DFLAGS=0"} {
		extensions := []string{buildExtension(t, defines)}
		db := openTrackedAs(t, "", todoTable(1000)+`CREATE INDEX i ON t USING biscuit (s); CREATE INDEX u ON t USING biscuit (unaccent(s))`)
		connector := &driver.Connector{DSN: db.Path + "?_sync=off", Extensions: extensions}
		ours, plain := openConnector(t, connector), openConnector(t, plainConnector{connector})
		wantFirstColumn(t, ours, `SELECT unaccent('é')`, "xé")
		wantFirstColumn(t, ours, `SELECT count(*) FROM t WHERE unaccent(s) LIKE 'xtodo%'`, "100")

		twin.Exec(t, plain, `CREATE TABLE names (name); CREATE INDEX plain_names ON names (unaccent(name))`)
		twin.Exec(t, ours, `INSERT INTO names VALUES ('é')`)
		wantFirstColumn(t, plain, `PRAGMA integrity_check`, "ok")
	}
}

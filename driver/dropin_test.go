package driver_test

import (
	"database/sql"
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/driver"
	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// openSeparateFiles gives each driver its own copy of t, so that both can write.
// Only ours has the index.
func openSeparateFiles(t *testing.T) *twin.DB {
	db := openSearchable(t, "")
	db.Plain = twin.Connect(t, "sqlite3", filepath.Join(t.TempDir(), "plain.db")+"?_sync=off")
	db.Plain.SetMaxOpenConns(1)
	twin.Exec(t, db.Plain, "CREATE TABLE t (id INTEGER PRIMARY KEY, u TEXT UNIQUE, s TEXT)")
	execOnBothDrivers(db, "INSERT INTO t VALUES (1, 'u1', 'apple'), (2, 'u2', 'apricot'), (3, 'u3', 'banana'), (4, 'u4', NULL)")
	return db
}

func printExecResult(result sql.Result, err error) string {
	if err != nil {
		return fmt.Sprintf("%#v", err)
	}
	id, idErr := result.LastInsertId()
	rows, rowsErr := result.RowsAffected()
	return fmt.Sprint(id, idErr, rows, rowsErr)
}

var dropInScripts = []struct {
	text    string
	args    []any
	indexed bool
}{
	{"SELECT id FROM t WHERE id <> $2 AND s LIKE $1", []any{1, "a%"}, true},
	{"SELECT id, ? FROM t WHERE s LIKE ?3 AND u <> ? AND id <> ?2", []any{"x", 2, "a%", "u9"}, true},
	{"SELECT id FROM t WHERE s LIKE :p AND u <> @u AND :p <> $p2", []any{sql.Named("u", "u1"), sql.Named("p2", 1), sql.Named("p", "a%")}, true},
	{"SELECT id, :p FROM t WHERE s LIKE @p", []any{sql.Named("p", "a%"), sql.Named("unused", 1)}, true},
	{"SELECT id, :a FROM t WHERE s LIKE ?", []any{sql.Named("a", 1), "b%"}, true},
	{"SELECT id FROM t WHERE s LIKE :p", []any{"a%"}, true},
	{"SELECT id FROM t WHERE s LIKE :p", []any{sql.Named("other", "a%")}, true},
	{"SELECT id FROM t WHERE s LIKE ?", []any{"a%", "spare"}, false},
	{"SELECT id FROM t WHERE s LIKE ? AND id > ?", []any{"a%"}, false},
	{"SELECT id, ?, ?, ? FROM t WHERE s LIKE ?", []any{time.Unix(1e9, 5).UTC(), true, []byte{}, []byte("a%")}, true},
	{"SELECT id FROM t WHERE s LIKE ?0", []any{"a%"}, false},
	{"SELECT id FROM t WHERE s LIKE 'a%' LIMIT ?0", nil, false},
	{"SELECT id FROM t WHERE s LIKE 'a%' LIMIT ?2000000000", nil, false},
	{"SELECT ?; SELECT id FROM t WHERE s LIKE ?", []any{1, "b%"}, false},
	{"SELECT id FROM t WHERE s LIKE 'a%'; -- the end", nil, false},
	{"SELECT id FROM t WHERE s LIKE 'a%';;", nil, false},
	{"; SELECT id FROM t WHERE s LIKE 'a%' -- the end", nil, false},
	{"SELECT id FROM t WHERE s LIKE 'a%';\u00a0", nil, true},
	{"SELECT 1;\u00a0SELECT id FROM t WHERE s LIKE 'a%'", nil, false},
	{"SELECT id FROM t WHERE s LIKE 'a%'\x00 AND 0", nil, true},
	{"UPDATE t SET s = s || '!' WHERE s LIKE ?", []any{"a%"}, true},
	{"UPDATE t SET s = s || '!' WHERE s LIKE ?; -- the end", []any{"a%"}, false},
	{"UPDATE t SET s = 'x' WHERE s LIKE 'none'", nil, true},
	{"UPDATE t SET u = 'same' WHERE s LIKE 'a%'", nil, true},
	{"UPDATE OR FAIL t SET u = 'same' WHERE s LIKE 'a%'", nil, true},
	{"UPDATE OR ROLLBACK t SET u = 'same' WHERE s LIKE 'a%'", nil, true},
	{"UPDATE OR REPLACE t SET u = 'same' WHERE s LIKE 'a%'", nil, true},
	{"UPDATE t SET u = 'same' WHERE s LIKE 'a%' RETURNING id", nil, true},
	{"DELETE FROM t WHERE s LIKE ? RETURNING *", []any{"a%"}, true},
	{"UPDATE t SET s = changes() WHERE s LIKE 'a%'", nil, true},
	{"DELETE FROM t", nil, false},
	{"INSERT INTO t (s) SELECT s FROM t WHERE s LIKE 'a%'", nil, true},
	{"INSERT INTO t (s) SELECT s FROM t WHERE s LIKE 'a%' RETURNING id", nil, true},
	{"INSERT INTO t (s) VALUES (?); DELETE FROM t WHERE s LIKE ?; INSERT INTO t (s) VALUES (?2 || ?1)", []any{"avocado", "a%", "x", "y"}, false},
	{"INSERT INTO t (s) VALUES (:a); DELETE FROM t WHERE s LIKE :b; UPDATE t SET s = :a WHERE s LIKE :c",
		[]any{sql.Named("c", "b%"), sql.Named("a", "kiwi"), sql.Named("b", "ap%"), sql.Named("d", 0)}, false},
	{"INSERT INTO t (s) VALUES ($1); DELETE FROM t WHERE s LIKE $1", []any{"kiwi"}, false},
	{"DELETE FROM t WHERE s LIKE 'a%'; SELECT missing; DELETE FROM t", nil, true},
	{"BEGIN; DELETE FROM t WHERE s LIKE 'a%'; ROLLBACK; END", nil, false},
	{`CREATE TRIGGER r AFTER DELETE ON t BEGIN SELECT CASE WHEN 1 THEN ';' END; UPDATE t SET s = old.s WHERE s LIKE 'b%'; END;
		DELETE FROM t WHERE s LIKE ?`, []any{"apr%"}, false},
}

var dropInCalls = map[string]func(pool *sql.DB, script string, args []any) any{
	"Exec":  func(pool *sql.DB, script string, args []any) any { return printExecResult(pool.Exec(script, args...)) },
	"Query": func(pool *sql.DB, script string, args []any) any { return twin.Ask(pool, script, args...) },
	"Prepare": func(pool *sql.DB, script string, args []any) any {
		stmt, err := pool.Prepare(script)
		if err != nil {
			return err
		}
		return []any{printExecResult(stmt.Exec(args...)), printExecResult(stmt.Exec(args...)), stmt.Close()}
	},
}

func TestScriptsRunAsInGoSQLite3(t *testing.T) {
	for name, call := range dropInCalls {
		for _, script := range dropInScripts {
			db := openSeparateFiles(t)
			if got, want := call(db.Ours, script.text, script.args), call(db.Plain, script.text, script.args); !reflect.DeepEqual(got, want) {
				t.Errorf("%s %q\n got %v\nwant %v", name, script.text, got, want)
			}
			if script.indexed && name != "Prepare" && searchesOfIndex(t, db.Ours, "i") == 0 {
				t.Errorf("%s %q did not use the index", name, script.text)
			}
			db.Same("SELECT *, last_insert_rowid(), changes() FROM t")
		}
	}
}

func TestBlankScriptsDoNothing(t *testing.T) {
	db := openSeparateFiles(t)
	for _, script := range []string{"", " ", "-- nothing", "/* nothing */ ;;"} {
		db.Same(script)
		want := dropInCalls["Exec"](db.Plain, script, nil)
		if got := dropInCalls["Exec"](db.Ours, script, nil); got != want {
			t.Errorf("Exec %q: got %v, want %v", script, got, want)
		}
		// go-sqlite3 is no oracle here, since it crashes.
		if got := dropInCalls["Prepare"](db.Ours, script, nil); !reflect.DeepEqual(got, []any{want, want, nil}) {
			t.Errorf("Prepare %q: got %v, want %v", script, got, want)
		}
	}
}

func TestPreparedSearchFollowsArgumentsAndSchema(t *testing.T) {
	db := openSearchable(t, "", "apple", "banana")
	stmt, err := db.Ours.Prepare("SELECT group_concat(s) FROM t WHERE s LIKE ?")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = stmt.Close() }()
	for _, step := range []struct{ before, pattern, want string }{
		{"", "a%", "apple"},
		{"", "%nan%", "banana"},
		{"INSERT INTO t (s) VALUES ('avocado')", "a%", "apple,avocado"},
		{"DROP INDEX i; DELETE FROM t WHERE id = 3", "a%", "apple"},
		{"ALTER TABLE t ADD extra; CREATE INDEX i ON t USING biscuit (s)", "%e", "apple"},
	} {
		twin.Exec(t, db.Ours, step.before)
		var got string
		if err := stmt.QueryRow(step.pattern).Scan(&got); err != nil || got != step.want {
			t.Errorf("after %q: got %q, error %v; want %q", step.before, got, err, step.want)
		}
	}
	if searchesOfIndex(t, db.Ours, "i") == 0 {
		t.Error("the statement did not use the new index")
	}
}

func TestDeclaredTypesComeThroughAnIndex(t *testing.T) {
	declared := []string{"", "INTEGER", "int", "BIGINT", "TINYINT(1)", "POINT", "TEXT", "text", "CLOB", "VARCHAR(9)", "NCHAR", "BLOB", "REAL", "FLOAT",
		"DOUBLE PRECISION", "NUMERIC", "DECIMAL(9,2)", "DATE", "DATETIME", "datetime", "DATETIME(3)", "TIMESTAMP", "TIME", "BOOLEAN", "Boolean", "BOOL", "JSON", "ANY"}
	values := []string{"NULL", "0", "1", "-1", "1700000000", "1700000000123", "-1700000000123", "1.5", "''", "'text'", "'true'", "x''", "x'00ff'",
		"'2020-01-02'", "'2020-01-02 03:04'", "'2020-01-02T03:04:05Z'", "'2020-01-02 03:04:05.678+02:00'", "'a' || char(0) || 'b'"}
	for _, options := range []string{"", "_loc=auto", "_loc=UTC"} {
		db := openSearchable(t, options)
		for i, kind := range declared {
			twin.Exec(t, db.Ours, fmt.Sprintf("ALTER TABLE t ADD c%d %s", i, kind))
		}
		for _, v := range values {
			twin.Exec(t, db.Ours, "INSERT INTO t VALUES (NULL, NULL, 'row'"+strings.Repeat(", "+v, len(declared))+")")
		}
		if got := sameThroughIndex(db, "SELECT * FROM t INDEXED BY i WHERE s LIKE 'r%'"); len(got.Rows) != len(values) {
			t.Errorf("got %v", got)
		}
	}
}

func TestErrorsAreUnwrappedAndNameTheirCause(t *testing.T) {
	db := openSearchable(t, "", "a", "ab")
	for statement, want := range map[string]string{
		"CREATE INDEX j ON t USING gim (s)":                                 "gin",
		"CREATE INDEX j ON missing USING biscuit (s)":                       "missing",
		"CREATE INDEX j ON t USING biscuit (missing)":                       "missing",
		"CREATE INDEX i ON t USING biscuit (u)":                             "index i already exists",
		"CREATE INDEX i ON t (u)":                                           "index i already exists",
		"SELECT * FROM t INDEXED BY missing WHERE s LIKE 'a'":               "no such index: missing",
		"SELECT * FROM t INDEXED BY i WHERE u LIKE 'a'":                     "no query solution",
		"SELECT missing FROM t INDEXED BY i WHERE s LIKE 'a'":               "no such column: missing",
		"UPDATE t INDEXED BY i SET u = 'same' WHERE s LIKE 'a%'":            "UNIQUE constraint failed: t.u",
		"SELECT json(s) FROM t INDEXED BY i WHERE s LIKE 'a%'":              "malformed JSON",
		"SELECT * FROM t INDEXED BY i WHERE s LIKE 'a' AND s ILIKE missing": "no such column: missing",
	} {
		err := twin.Ask(db.Ours, statement).Err
		if reflect.TypeOf(err) != reflect.TypeFor[sqlite3.Error]() || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %#v, want a sqlite3.Error with %q", statement, err, want)
		}
	}
}

func TestConnectorCallsItsHook(t *testing.T) {
	pool := sql.OpenDB(&driver.Connector{DSN: ":memory:", ConnectHook: func(conn *sqlite3.SQLiteConn) error {
		return conn.RegisterFunc("shout", strings.ToUpper, true)
	}})
	defer func() { _ = pool.Close() }()
	pool.SetMaxOpenConns(1)
	twin.Exec(t, pool, "CREATE TABLE t (s); INSERT INTO t VALUES ('é'), ('b'); CREATE INDEX i ON t USING biscuit (s)")
	wantPrinted(t, "the hook's function", twin.Ask(pool, "SELECT shout(s) FROM t INDEXED BY i WHERE s ILIKE 'É'"), "[[É]]")

	refusal := errors.New("refused")
	refusing := sql.OpenDB(&driver.Connector{DSN: ":memory:", ConnectHook: func(*sqlite3.SQLiteConn) error { return refusal }})
	defer func() { _ = refusing.Close() }()
	if err := refusing.Ping(); !errors.Is(err, refusal) {
		t.Errorf("got %v, want the hook's error", err)
	}
}

func TestWritesThroughRawConnectionAreSeen(t *testing.T) {
	db := openSearchable(t, "", "apple")
	withSQLiteConn(t, db.Ours, func(conn *sqlite3.SQLiteConn) error {
		_, err := conn.Exec("INSERT INTO t (s) VALUES ('avocado')", nil)
		return err
	})
	wantPrinted(t, "after the write", sameThroughIndex(db, "SELECT id FROM t INDEXED BY i WHERE s LIKE 'a%'"), "[[1] [2]]")
}

func TestDSNOptions(t *testing.T) {
	for options, want := range map[string]string{
		"_biscuit_memory_limit=512MB&_ilike_locale=tr-TR": "<nil>",
		"_biscuit_memory_limit=1.5gib":                    "<nil>",
		"_biscuit_memory_limit=lots":                      `invalid _biscuit_memory_limit "lots"`,
		"_biscuit_memory_limit=-1":                        `invalid _biscuit_memory_limit "-1"`,
		"_ilike_locale=no+such":                           `invalid _ilike_locale "no such"`,
		"_journal=sideways":                               "Invalid _journal: sideways",
		"_loc=%zz":                                        "invalid URL escape",
	} {
		if got := fmt.Sprint(twin.Connect(t, "biscuit", ":memory:?"+options).Ping()); !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", options, got, want)
		}
	}
}

package main

import (
	"io"
	"strings"
	"testing"
)

func TestQueryRunsAScript(t *testing.T) {
	inTempDir(t)
	got := invoke(`-- set-up
		CREATE TABLE t (a);
		CREATE TRIGGER twice AFTER INSERT ON t WHEN new.a = 'x;' BEGIN INSERT INTO t VALUES ('y'); END;
		INSERT INTO t VALUES ('x;') RETURNING a;
		WITH z(a) AS (VALUES ('z')) INSERT INTO t SELECT a FROM z;
		SELECT a FROM t; /* all; of them */ -- done; really`, "query", "a.db", "-f", "csv")
	if want := (outcome{stdout: "a\nx;\na\nx;\ny\nz\n"}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestQueryStopsAtAnError(t *testing.T) {
	inTempDir(t)
	invoke("", "query", "a.db", "CREATE TABLE t (a); SELECT b FROM t; DROP TABLE t").
		wantError(t, exitFailure, "statement 2: no such column: b")
	invoke("", "query", "a.db", "BEGIN; INSERT INTO t VALUES (1)").wantError(t, exitFailure, "no COMMIT")
	invoke("-- nothing", "query", "a.db").wantError(t, exitFailure, "no SQL")
	wantCSV(t, "a.db", "SELECT * FROM t", "a\n")
}

func TestQueryShowsValuesAsStored(t *testing.T) {
	wantCSV(t, inMemory, `
		CREATE TABLE t (d DATE, s TIMESTAMP, b BOOLEAN);
		INSERT INTO t VALUES ('soon', 1700000000, 2), ('2024-03-01', NULL, 0);
		SELECT * FROM t`, "d,s,b\nsoon,1700000000,2\n2024-03-01,,0\n")
}

func TestQueryUsesTheIndex(t *testing.T) {
	inTempDir(t)
	succeed(t, "query", "a.db", `
		CREATE TABLE t (s TEXT, d DATE);
		INSERT INTO t VALUES ('Straße', 'soon'), ('Weg', 'never');
		CREATE INDEX i ON t USING biscuit (s)`)
	const search = "SELECT * FROM t INDEXED BY i WHERE s ILIKE '%STRASSE%'"
	wantCSV(t, "a.db", search, "s,d\nStraße,soon\n")
	wantContains(t, succeed(t, "query", "a.db", "EXPLAIN QUERY PLAN "+search), "USING BISCUIT INDEX i")
}

func TestQueryBindsParameters(t *testing.T) {
	const query = "SELECT quote(?) a, typeof(?) b, ?1 c, quote(:name) d, typeof(@n) e; SELECT quote(?) f"
	got := succeed(t, "query", inMemory, query, "-f", "csv", "--arg", "007", "-a", "12", "-a", "1.50", "-p", "name=O'Neil=x", "-p", ":n=2.5")
	if want := "a,b,c,d,e\n'007',integer,007,'O''Neil=x',real\nf\n'1.50'\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestQueryChecksParametersBeforeItWrites(t *testing.T) {
	inTempDir(t)
	const create = "CREATE TABLE t (a); "
	invoke("", "query", "a.db", create+"SELECT ?").wantError(t, exitFailure, "no value for parameter 1")
	invoke("", "query", "a.db", create+"SELECT :a").wantError(t, exitFailure, "no value for :a")
	invoke("", "query", "a.db", create, "-a", "x").wantError(t, exitFailure, `no ? for --arg "x"`)
	invoke("", "query", "a.db", create, "-p", "a=x").wantError(t, exitFailure, "no :a for --param a")
	wantNoFile(t, "a.db")
}

func TestReadOnly(t *testing.T) {
	inTempDir(t)
	invoke("", "shell", "a.db", "--readonly").wantError(t, exitFailure, "no such file")
	succeed(t, "query", "a.db", userSchema+addIndex)
	for _, command := range []string{"query", "shell"} {
		got := invoke("SELECT s FROM t INDEXED BY i WHERE s LIKE '%eed%'; DELETE FROM t;", command, "a.db", "--readonly")
		got.wantError(t, exitFailure, "readonly database")
		wantContains(t, got.stdout, "needle")
	}
}

func TestErrorPointsAtItsPlace(t *testing.T) {
	for query, want := range map[string]string{
		"SELECT a, b,, s FROM t":                   "SELECT a, b,, s FROM t\n              ^",
		"SELECT '東京' AS x,\n\tt.x\nFROM t":         "t.x\n  ^",
		"SELECT '東京', nope(s) FROM t":              "SELECT '東京', nope(s) FROM t\n                 ^",
		"SELECT s FROM t WHERE s ILIKE 'a' FROM t": "SELECT s FROM t WHERE s ILIKE 'a' FROM t\n                                    ^",
		"SELECT * FROM u":                          "SELECT * FROM u\n                ^",
		"SELECT 'open":                             "SELECT 'open\n         ^",
		"SELECT 1 +":                               "SELECT 1 +\n            ^",
	} {
		invoke("", "query", inMemory, "CREATE TABLE t (s); "+query).wantError(t, exitFailure, "\n  "+want+"\n")
	}
}

func TestErrorsHoldNoControlSequence(t *testing.T) {
	const name = "\x1b[2J\u202e\x9b"
	for _, args := range [][]string{
		{"query", inMemory, `SELECT * FROM "` + name + `"`}, {"query", name, "SELECT 1"}, {"import", inMemory, name}, {"query", "--" + name},
	} {
		if got := invoke("", args...).stderr; !strings.Contains(got, `\x1b[2J\u202e`) || strings.ContainsAny(got, "\x1b\u202e") {
			t.Errorf("%q: %q", args, got)
		}
	}
}

// endless repeats its text for ever.
type endless string

func (e endless) Read(p []byte) (int, error) { return copy(p, e), nil }

func TestEndlessLineIsRefused(t *testing.T) {
	for command, want := range map[string]string{"query": "128 MiB", "shell": "128 MiB", "import - -t t": "64 MiB"} {
		var stderr strings.Builder
		name, rest, _ := strings.Cut(command, " ")
		code := run(append([]string{name, inMemory}, strings.Fields(rest)...), endless(strings.Repeat("x", 1<<16)), io.Discard, &stderr)
		outcome{code: code, stderr: stderr.String()}.wantError(t, exitFailure, want)
	}
}

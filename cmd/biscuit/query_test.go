package main

import (
	"slices"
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

// FuzzSplitScript checks that splitting invents nothing, and that a statement splits into itself.
func FuzzSplitScript(f *testing.F) {
	f.Add("/* a; */ select ';';; -- b;\n SELECT 2; /* c; */")
	f.Add("CREATE TRIGGER t AFTER INSERT ON t BEGIN SELECT 1; END; --")
	f.Fuzz(func(t *testing.T, script string) {
		if strings.Contains(script, "\ufeff") {
			return
		}
		for _, s := range splitScript(script) {
			if again := splitScript(string(s)); !strings.Contains(script, string(s)) || !slices.Equal(again, []statement{s}) {
				t.Errorf("%q splits into %q", s, again)
			}
		}
	})
}

package main

import (
	"bytes"
	"database/sql"
	"os"
	"testing"
)

const (
	userSchema = `
		CREATE TABLE t (id INTEGER PRIMARY KEY, s TEXT);
		CREATE TABLE abiscuit_notes (s TEXT);
		CREATE INDEX by_s ON t (s);
		CREATE TRIGGER note AFTER INSERT ON t BEGIN INSERT INTO abiscuit_notes VALUES (new.s); END;
		INSERT INTO t (s) VALUES ('needle'), ('hay');`
	addIndex   = "CREATE INDEX i ON t USING biscuit (s)"
	listSchema = "SELECT type, name, sql FROM sqlite_schema ORDER BY name"
)

// execPlain changes a.db as another SQLite program would.
func execPlain(t *testing.T, script string) {
	t.Helper()
	db, err := sql.Open("sqlite3", "a.db")
	must(t, err)
	_, err = db.Exec(script)
	must(t, err)
	must(t, db.Close())
}

func TestCheckPassesASoundFile(t *testing.T) {
	inTempDir(t)
	succeed(t, "query", "a.db", userSchema+addIndex)
	execPlain(t, "INSERT INTO t (s) VALUES ('later')")
	if got := succeed(t, "check", "a.db"); got != "file: ok\nindex i: ok\n" {
		t.Errorf("got %q", got)
	}
}

func TestCheckFailsADamagedFile(t *testing.T) {
	inTempDir(t)
	succeed(t, "query", "a.db", "PRAGMA page_size = 4096;"+userSchema)
	content, err := os.ReadFile("a.db")
	must(t, err)
	copy(content[4096:], bytes.Repeat([]byte{0xff}, 64)) // the head of the table's page
	must(t, os.WriteFile("a.db", content, 0o600))
	got := invoke("", "check", "a.db")
	got.wantError(t, exitFailure, "1 check failed")
	wantContains(t, got.stdout, "file: ")
}

func TestUninstallRestoresTheSchema(t *testing.T) {
	for name, prepare := range map[string]func(*testing.T){
		"an index": func(t *testing.T) { succeed(t, "query", "a.db", addIndex) },
		"damaged helpers": func(t *testing.T) {
			execPlain(t, `
				CREATE TABLE "_biscuit_odd ""name""" (junk);
				CREATE TRIGGER _biscuit_orphan AFTER INSERT ON t BEGIN INSERT INTO _biscuit_gone VALUES (1); END`)
		},
	} {
		t.Run(name, func(t *testing.T) {
			inTempDir(t)
			succeed(t, "query", "a.db", userSchema)
			before := succeed(t, "query", "a.db", listSchema, "-f", "csv")
			prepare(t)
			wantContains(t, succeed(t, "uninstall", "a.db"), "Removed ")
			wantCSV(t, "a.db", listSchema, before)
			execPlain(t, "INSERT INTO t (s) VALUES ('after')")
			wantCSV(t, "a.db", "SELECT s FROM abiscuit_notes", "s\nneedle\nhay\nafter\n")
			wantContains(t, succeed(t, "uninstall", "a.db"), "nothing to remove")
		})
	}
}

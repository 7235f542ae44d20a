package driver_test

import (
	"strings"
	"testing"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/driver"
	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// These tests keep the two lists of docs/guarantees.md true. If one fails because a
// limit has gone, take the limit out of the manual.

func TestListedWritesEscapeTheLogUntilReindex(t *testing.T) {
	const insert = `INSERT INTO t (s) VALUES ('new')`
	for name, escape := range map[string]struct {
		write string
		hook  func(*sqlite3.SQLiteConn) error
	}{
		"an authorizer":  {write: insert, hook: authorizing(authorizerRules["inserts into other tables"], sqlite3.SQLITE_IGNORE)},
		"a TEMP trigger": {write: `CREATE TEMP TRIGGER x AFTER INSERT ON t BEGIN SELECT raise(IGNORE); END;` + insert},
		"an edited log":  {write: insert + `; DELETE FROM «log» WHERE k0 IS NOT NULL`},
	} {
		t.Run(name, func(t *testing.T) {
			db := openTracked(t, "")
			db.inStep()
			other := openConnector(t, plainConnector{&driver.Connector{DSN: db.Path, ConnectHook: escape.hook}})
			twin.Exec(t, other, strings.ReplaceAll(escape.write, "«log»", db.helper("log")))
			if firstColumnOf(t, db.Ours, `SELECT biscuit_check('i')`) == "ok" {
				t.Error("the write was logged")
			}
			db.ours(`REINDEX i`)
			db.inStep()
		})
	}
}

func TestListedChangesFailOtherProgramsUntilOurNextWrite(t *testing.T) {
	for name, fault := range map[string]struct{ change, fails, table string }{
		"a dropped log":   {`DROP TABLE «log»`, `DELETE FROM t WHERE id = 1`, "t"},
		"a legacy rename": {`PRAGMA legacy_alter_table = ON; ALTER TABLE t RENAME TO r`, `INSERT INTO r (s) VALUES ('new')`, "r"},
		"a dropped index": {`DROP INDEX unique_x`, `ALTER TABLE t DROP x`, "t"},
	} {
		t.Run(name, func(t *testing.T) {
			db := openTracked(t, "")
			db.ours(`ALTER TABLE t ADD x; CREATE UNIQUE INDEX unique_x ON t (x)`)
			db.plain(strings.ReplaceAll(fault.change, "«log»", db.helper("log")))
			if _, err := db.Plain.Exec(fault.fails); err == nil {
				t.Error("the other program's statement succeeded")
			}
			db.ours(`INSERT INTO ` + fault.table + ` (s) VALUES ('new')`)
			db.plain(`SELECT count(*) FROM sqlite_schema;` + fault.fails) // An error in a trigger does not make SQLite reload the schema.
		})
	}
}

func TestReplacedRtrimIsNotNoticed(t *testing.T) {
	db := twin.Open(t, "")
	db.Ours.SetMaxOpenConns(1)
	twin.Exec(t, db.Ours, `CREATE TABLE t (s TEXT COLLATE RTRIM); INSERT INTO t VALUES ('a '); CREATE INDEX i ON t USING bitmap (s)`)
	withSQLiteConn(t, db.Ours, func(conn *sqlite3.SQLiteConn) error { return conn.RegisterCollation("RTRIM", strings.Compare) })
	wantFirstColumn(t, db.Ours, `SELECT count(*) FROM t NOT INDEXED WHERE s = 'a'`, "0")
	wantFirstColumn(t, db.Ours, `SELECT count(*) FROM t INDEXED BY i WHERE s = 'a'`, "1")
}

func TestHooksSeeTheLogAndCountersDoNot(t *testing.T) {
	var tables []string
	s := newStory(t, setting{hook: func(conn *sqlite3.SQLiteConn) error {
		conn.RegisterUpdateHook(func(_ int, _, table string, _ int64) { tables = append(tables, table) })
		return nil
	}}, true)
	tables = nil
	s.must(`INSERT INTO t VALUES (5000, 'new')`)
	wantFirstColumn(t, s.conn, `SELECT changes() || ' ' || last_insert_rowid()`, "1 5000")
	if len(tables) < 2 || tables[0] != "t" || !strings.HasPrefix(tables[1], "_biscuit_") {
		t.Errorf("the hook saw %q", tables)
	}
}

func TestUntrustedSchemaRefusesTheApplicationsRandom(t *testing.T) {
	s := newStory(t, setting{hook: func(conn *sqlite3.SQLiteConn) error {
		return conn.RegisterFunc("random", func() int { return 4 }, false)
	}}, true)
	s.must(`PRAGMA trusted_schema = OFF`)
	if err := s.do(`DELETE FROM t WHERE id = 1`); err == nil || !strings.Contains(err.Error(), "unsafe use of random()") {
		t.Errorf("got %v", err)
	}
}

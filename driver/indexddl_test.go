package driver_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

func wantDDLError(t testing.TB, q twin.Querier, statement, want string) {
	t.Helper()
	_, err := q.ExecContext(t.Context(), statement)
	if _, ok := errors.AsType[sqlite3.Error](err); !ok || !strings.Contains(err.Error(), want) {
		t.Errorf("%s: got %#v, want a sqlite3.Error with %q", statement, err, want)
	}
}

func wantNoHelpers(db tracked) {
	db.T.Helper()
	wantFirstColumn(db.T, db.Plain, `SELECT name FROM sqlite_schema WHERE name LIKE '%biscuit%'`, "")
}

func TestIndexDDLErrorsNameTheCause(t *testing.T) {
	db := openTrackedAs(t, "", trackedFile+`CREATE INDEX b ON t (s); CREATE VIEW v AS SELECT * FROM t`)
	const schema = `SELECT sql FROM sqlite_schema`
	before := firstColumnOf(t, db.Plain, schema)
	for statement, want := range map[string]string{
		`CREATE INDEX j ON t USING gun (s)`:                  "no such index method: gun",
		`CREATE INDEX j ON nowhere USING biscuit (s)`:        "nowhere",
		`CREATE INDEX j ON t USING biscuit (s, nothing_)`:    "no such column: nothing_",
		`CREATE INDEX j ON t USING biscuit ("absent")`:       "absent",
		`CREATE INDEX j ON t USING bitmap (s) WHERE missing`: "no such column: missing",
		`CREATE INDEX j ON t USING biscuit (s || random())`:  "non-deterministic",
		`CREATE INDEX j ON t USING biscuit ()`:               "syntax error",
		`CREATE INDEX j ON v USING biscuit (s)`:              "views may not be indexed",
		`CREATE UNIQUE INDEX j ON t USING biscuit (s)`:       "UNIQUE",
		`CREATE INDEX _biscuit_j ON t USING biscuit (s)`:     "reserved",
		`CREATE INDEX I ON t USING bitmap (u)`:               "index I already exists",
		`CREATE INDEX i ON t (u)`:                            "index i already exists",
		`CREATE INDEX i ON t USING btree (u)`:                "index i already exists",
		`CREATE INDEX b ON t USING biscuit (u)`:              "index b already exists",
		`CREATE INDEX t ON t USING biscuit (u)`:              "already a table named t",
		`CREATE TABLE i (a)`:                                 "already an index named i",
		`ALTER TABLE t RENAME TO i`:                          "already another table or index with this name: i",
		`DROP INDEX j`:                                       "no such index: j",
		`REINDEX j`:                                          "unable to identify",
	} {
		wantDDLError(t, db.Ours, statement, want)
	}
	db.ours(`CREATE INDEX IF NOT EXISTS i ON t USING bitmap (u); CREATE INDEX IF NOT EXISTS i ON t (u);
		CREATE INDEX IF NOT EXISTS b ON t USING biscuit (u); DROP INDEX IF EXISTS j`)
	wantFirstColumn(t, db.Plain, schema, before)
	db.inStep()
}

func TestUsingBtreeMakesSQLitesOwnIndex(t *testing.T) {
	db := openTrackedAs(t, "", trackedTable+`CREATE UNIQUE INDEX b ON t USING btree (s)`)
	wantNoHelpers(db)
	if plan := twin.Plan(t, db.Plain, `SELECT id FROM t WHERE s = 'x'`); !strings.Contains(plan, "INDEX b") {
		t.Errorf("plan: %s", plan)
	}
	db.ours(trackedIndex + `DROP INDEX b`)
	wantFirstColumn(t, db.Plain, `SELECT name FROM sqlite_schema WHERE name = 'b'`, "")
	db.inStep()
}

func TestLastDropLeavesNothing(t *testing.T) {
	db := openTrackedAs(t, "", trackedTable+trackedRows+fillTracked(backgroundRows)+`CREATE TABLE other (a)`)
	const used = `SELECT page_count - freelist_count FROM pragma_page_count, pragma_freelist_count`
	before := db.number(used)
	db.ours(trackedIndex + `CREATE INDEX j ON t USING bitmap (u); CREATE INDEX k ON other USING biscuit (a); DROP INDEX j; DROP INDEX main.k`)
	db.inStep()
	db.ours(`DROP INDEX i`)
	if wantNoHelpers(db); db.number(used) > before+1 { // SQLite's schema table may keep a page.
		t.Errorf("%d pages are in use, and %d were before", db.number(used), before)
	}
	wantDDLError(t, db.Ours, `SELECT * FROM t INDEXED BY i WHERE s LIKE 'a%'`, "no such index: i")
}

func TestReindexBuildsAgain(t *testing.T) {
	db := openTracked(t, "")
	for _, statement := range []string{`REINDEX i`, `REINDEX main.i`, `REINDEX t`, `REINDEX`} {
		db.ours(`INSERT INTO t (s) VALUES ('new'); SELECT biscuit_check('i');` + statement)
		if db.inStep(); trackedStatsOf(t, db.Ours).Inserts != 0 {
			t.Errorf("%s did not build the index again", statement)
		}
	}
}

func TestIndexDDLCanBePrepared(t *testing.T) {
	db := openTrackedAs(t, "", trackedTable+trackedRows)
	for _, c := range [][2]string{{trackedIndex, "i"}, {`REINDEX i`, "i"}, {`DROP INDEX i`, ""}} {
		stmt, err := db.Ours.Prepare(c[0])
		if err != nil {
			t.Fatal(err)
		}
		if _, err = stmt.Exec(); errors.Join(err, stmt.Close()) != nil {
			t.Fatal(err)
		}
		wantFirstColumn(t, db.Ours, `SELECT name FROM biscuit_indexes`, c[1])
	}
}

// SQLite lets a connection create and alter, but not drop, while it has rows open.
func TestIndexDDLBesideOpenRows(t *testing.T) {
	conn := holdConn(t, openTrackedAs(t, "", trackedTable+trackedRows).Ours)
	rows, err := conn.QueryContext(t.Context(), `SELECT * FROM t`)
	if err != nil || !rows.Next() {
		t.Fatal(err)
	}
	defer func() { _ = rows.Close() }()
	twin.Exec(t, conn, trackedIndex+`CREATE INDEX j ON t USING bitmap (u); CREATE UNIQUE INDEX b ON t (s); REINDEX i`)
	wantTracked(t, conn, "%old%", "old", "older")
}

func TestHousekeepingLeavesTheCountersAlone(t *testing.T) {
	db := openTrackedAs(t, "", trackedTable)
	conn := holdConn(t, db.Ours)
	const counters = `SELECT changes() || ' ' || last_insert_rowid()`
	twin.Exec(t, conn, trackedRows)
	for _, statement := range []string{trackedIndex, `REINDEX i`, `ALTER TABLE t ADD n`, `DROP INDEX i`, trackedIndex} {
		twin.Exec(t, conn, statement)
		wantFirstColumn(t, conn, counters, "3 3")
	}
	db.plain(`DROP TABLE ` + db.helper("store"))
	twin.Exec(t, conn, `UPDATE t SET s = 'new' WHERE id < 3`)
	wantFirstColumn(t, conn, counters, "2 3")
	if db.number(`SELECT count(*) FROM `+db.helper("store")) == 0 {
		t.Error("no housekeeping has run")
	}
}

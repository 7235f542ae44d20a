package driver_test

import (
	"path/filepath"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// Every statement here succeeds with go-sqlite3, which takes no lock that it has
// not been asked for.

const noWaiting = "_busy_timeout=0"

func TestOtherDatabasesLeaveMainUnread(t *testing.T) {
	for _, work := range []string{
		`INSERT INTO scratch VALUES (1); SELECT * FROM scratch WHERE a LIKE '1%'`,
		`SELECT * FROM aux.plain; SELECT * FROM plain WHERE a LIKE '1%'`,
		`SELECT * FROM aux.texts WHERE a LIKE '1%'; SELECT * FROM texts WHERE a LIKE '1%'`,
	} {
		db := openTracked(t, "_journal=WAL&"+noWaiting)
		conn := holdConn(t, db.Ours)
		twin.Exec(t, conn, `CREATE TEMP TABLE scratch (a); ATTACH ? AS aux; CREATE TABLE aux.plain (a);
			CREATE TABLE aux.texts (a); CREATE INDEX aux.j ON texts USING biscuit (a)`, filepath.Join(t.TempDir(), "aux.db"))
		twin.Exec(t, conn, `BEGIN; `+work)
		db.plain(`INSERT INTO t (s) VALUES ('new')`)
		if firstColumnOf(t, conn, `SELECT count(*) FROM t WHERE s LIKE 'new'`) != "1" {
			t.Fatalf("the snapshot of main began with %s", work)
		}
		twin.Exec(t, conn, `DELETE FROM t WHERE id = 1; COMMIT`)
	}
}

func TestTempIsReadWhileMainIsLocked(t *testing.T) {
	db := openTracked(t, noWaiting)
	conn, locker := holdConn(t, db.Ours), holdConn(t, db.Plain)
	twin.Exec(t, conn, `CREATE TEMP TABLE scratch (a); INSERT INTO scratch VALUES (1)`)
	twin.Exec(t, locker, `BEGIN EXCLUSIVE`)
	wantFirstColumn(t, conn, `SELECT a FROM scratch WHERE a LIKE '1%'`, "1")
	twin.Exec(t, locker, `COMMIT`)
}

func TestSearchIntoTempLeavesMainUnlocked(t *testing.T) {
	db := openTracked(t, "_journal=WAL&"+noWaiting)
	conn := holdConn(t, db.Ours)
	twin.Exec(t, conn, `CREATE TEMP TABLE scratch (a); BEGIN; INSERT INTO scratch VALUES (1)`)
	twin.Exec(t, conn, `INSERT INTO scratch SELECT id FROM t WHERE s LIKE '%old%'`)
	db.plain(`DELETE FROM t WHERE id = 1`)
	twin.Exec(t, conn, `COMMIT`)
	if searchesOfIndex(t, conn, "i") != 1 {
		t.Error("the index was not used")
	}
}

func TestHousekeepingFollowsOnlyACommitToItsDatabase(t *testing.T) {
	for _, work := range []string{`INSERT INTO scratch VALUES (1)`, `BEGIN; DELETE FROM t; ROLLBACK`} {
		db := openTracked(t, "_journal=WAL&"+noWaiting)
		conn, other := holdConn(t, db.Ours), holdConn(t, db.Plain)
		twin.Exec(t, conn, `CREATE TEMP TABLE scratch (a);`+fillTracked(5000))
		twin.Check(t, conn) // A checkpoint is now due, and ready.
		twin.Exec(t, other, `BEGIN; SELECT max(id) FROM t`)
		twin.Exec(t, conn, work)
		twin.Exec(t, other, `DELETE FROM t WHERE id = 1; COMMIT`)
	}
}

func TestBackgroundMakesWayForAnotherJournalMode(t *testing.T) {
	db := openTrackedAs(t, "", trackedTable+fillTracked(50_000)+trackedIndex)
	db.ours(`DELETE FROM ` + firstColumnOf(t, db.Ours, `SELECT name FROM sqlite_schema WHERE name GLOB '_biscuit*_store'`))
	db.reopen("_journal=WAL&" + noWaiting)
	db.Ours.SetMaxOpenConns(1)
	wantFirstColumn(t, db.Ours, `SELECT count(*) FROM t WHERE s LIKE '%needle%'`, "0") // It starts a build.
	wantFirstColumn(t, db.Ours, `PRAGMA journal_mode = DELETE`, "delete")
	db.inStep()
}

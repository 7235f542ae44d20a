package driver_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

func TestRollbackLeavesNothingInTheIndex(t *testing.T) {
	for begin, undo := range map[string]string{"BEGIN": "ROLLBACK", "BEGIN; SAVEPOINT a": "ROLLBACK TO a", "SAVEPOINT a": "ROLLBACK TO a; RELEASE a"} {
		conn := holdConn(t, openTracked(t, "").Ours)
		twin.Exec(t, conn, begin+`; INSERT INTO t (s) VALUES ('new a'); DELETE FROM t WHERE id = 1`)
		wantTracked(t, conn, "%new%", "new a")
		twin.Exec(t, conn, undo+`; INSERT INTO t (s) VALUES ('new b'); DELETE FROM t WHERE id = 2`)
		wantTracked(t, conn, "%new%", "new b")
		wantTracked(t, conn, "%old%", "old")
		twin.Exec(t, conn, `SAVEPOINT a; RELEASE a`)
		_, _ = conn.ExecContext(t.Context(), `COMMIT`) // Only one of the three is still open.
	}
}

func TestUncommittedWritesArePrivate(t *testing.T) {
	for _, journal := range []string{"WAL", "DELETE"} {
		db := openTracked(t, "_busy_timeout=0&_journal="+journal)
		writer, reader := holdConn(t, db.Ours), holdConn(t, db.Ours)
		twin.Exec(t, writer, `BEGIN; UPDATE t SET s = 'new' WHERE id = 1`)
		wantTracked(t, writer, "%old%", "older")
		wantTracked(t, reader, "%old%", "old", "older")
		twin.Exec(t, writer, `COMMIT`)
		wantTracked(t, reader, "%old%", "older")
	}
}

func TestOldReaderKeepsItsSnapshot(t *testing.T) {
	db := openTracked(t, "_journal=WAL")
	a, b := holdConn(t, db.Ours), holdConn(t, db.Ours)
	twin.Exec(t, a, `BEGIN; SELECT max(id) FROM t`)
	twin.Exec(t, b, `UPDATE t SET s = 'new' WHERE id = 1`)
	wantTracked(t, b, "%old%", "older")
	wantTracked(t, a, "%old%", "old", "older")
	twin.Exec(t, b, `REINDEX i; DELETE FROM t WHERE id = 2`)
	wantTracked(t, b, "%old%")
	wantTracked(t, a, "%old%", "old", "older")
	twin.Exec(t, a, `COMMIT`)
	wantTracked(t, a, "%old%")
}

func TestBeginTakesNoSnapshot(t *testing.T) {
	for _, hint := range []string{"", "INDEXED BY i"} {
		db := openTracked(t, "_journal=WAL")
		b, a := holdConn(t, db.Ours), holdConn(t, db.Ours)
		twin.Exec(t, a, `BEGIN`)
		twin.Exec(t, b, `INSERT INTO t (s) VALUES ('oldest')`)
		twin.Exec(t, a, `UPDATE t `+hint+` SET s = 'new' WHERE s LIKE '%olde%'; COMMIT`)
		wantTracked(t, b, "%new%", "new", "new")
	}
}

func TestLogStaysBounded(t *testing.T) {
	db := openTrackedAs(t, "_journal=WAL", trackedTable+trackedRows+fillTracked(backgroundRows)+trackedIndex)
	behind := holdConn(t, db.Ours)
	twin.Exec(t, behind, `BEGIN; SELECT max(id) FROM t`)
	logged, longest := "SELECT count(*) FROM "+db.helper("log"), 0
	for i := range 1000 {
		db.ours(`UPDATE t SET s = 'new ' || ?1 WHERE id BETWEEN ?1 % 30 * 100 + 1 AND ?1 % 30 * 100 + 100`, i)
		longest = max(longest, db.number(logged))
	}
	if longest > 20_000 {
		t.Errorf("100,000 updates took the log to %d rows", longest)
	}
	db.inStep()
	wantFirstColumn(t, behind, `SELECT count(*) FROM t WHERE s LIKE '%old%'`, "2")
	wantFirstColumn(t, behind, `SELECT s FROM t INDEXED BY i WHERE s LIKE '%old%' ORDER BY s`, "old,older")
	twin.Exec(t, behind, `COMMIT`)
}

func TestMemoryDatabasesAreApart(t *testing.T) {
	a, b := twin.Connect(t, "biscuit", ":memory:"), twin.Connect(t, "biscuit", ":memory:")
	a.SetMaxOpenConns(1)
	b.SetMaxOpenConns(1)
	twin.Exec(t, a, trackedTable+trackedIndex+`INSERT INTO t (s) VALUES ('new a');`+fillTracked(backgroundRows))
	twin.Exec(t, b, trackedTable+trackedIndex+`INSERT INTO t (s) VALUES ('new b')`)
	wantTracked(t, a, "%new%", "new a")
	wantTracked(t, b, "%new%", "new b")
}

func TestSharedCacheSharesTheIndex(t *testing.T) {
	for _, dsn := range []string{"file:tracked?mode=memory&", "file:" + filepath.Join(t.TempDir(), "shared.db") + "?_sync=off&"} {
		pool := twin.Connect(t, "biscuit", dsn+"cache=shared")
		a, b := holdConn(t, pool), holdConn(t, pool)
		twin.Exec(t, a, trackedTable+trackedRows+fillTracked(backgroundRows)+trackedIndex)
		wantTracked(t, b, "%old%", "old", "older")
		twin.Exec(t, a, `BEGIN; UPDATE t SET s = 'new' WHERE id = 1`)
		wantTracked(t, a, "%new%", "new")
		twin.Exec(t, a, `ROLLBACK`)
		twin.Exec(t, b, `DELETE FROM t WHERE id = 2; REINDEX i`)
		wantTracked(t, a, "%old%", "old")
	}
}

func TestOneConnectionIsEnough(t *testing.T) {
	for _, options := range []string{"", "_locking=EXCLUSIVE"} {
		db := openTrackedAs(t, "", trackedTable+trackedRows+fillTracked(backgroundRows)+trackedIndex)
		db.reopen(options)
		db.Ours.SetMaxOpenConns(1)
		db.ours(`UPDATE t SET s = 'x' || s WHERE id > 1`)
		wantTracked(t, db.Ours, "%old%", "old", "xolder")
	}
}

func TestOneFileByTwoPaths(t *testing.T) {
	db := openTracked(t, "")
	link := filepath.Join(t.TempDir(), "a #link.db")
	if err := os.Symlink(db.Path, link); err != nil {
		t.Skip(err)
	}
	other := twin.Connect(t, "biscuit", link+"?_sync=off")
	twin.Exec(t, other, `UPDATE t SET s = 'new' WHERE id = 1`)
	wantTracked(t, db.Ours, "%old%", "older")
	db.ours(`DELETE FROM t WHERE id = 2`)
	wantTracked(t, other, "%", "new", "other")
}

func TestAttachedDatabaseHasItsOwnIndexes(t *testing.T) {
	db := openTrackedAs(t, "", trackedTable+trackedRows+fillTracked(backgroundRows)+trackedIndex)
	db.reopen("")
	conn := holdConn(t, twin.Connect(t, "biscuit", ":memory:"))
	twin.Exec(t, conn, `ATTACH ? AS aux`, db.Path)
	wantTracked(t, conn, "%old%", "old", "older")
	db.plain(`DELETE FROM t WHERE id = 1`)
	twin.Exec(t, conn, `INSERT INTO t (s) VALUES ('oldest'); ALTER TABLE t ADD n; CREATE INDEX aux.j ON t USING bitmap (n); VACUUM aux`)
	wantTracked(t, conn, "%old%", "older", "oldest")
	awaitIndexState(t, conn, "j", "ready")
	wantFirstColumn(t, conn, `SELECT name FROM main.sqlite_schema`, "")
	twin.Exec(t, conn, `DETACH aux; ATTACH ? AS aux`, openTracked(t, "").Path)
	wantTracked(t, conn, "%old%", "old", "older")
}

func TestTemporaryTableCanBeIndexed(t *testing.T) {
	conn := holdConn(t, twin.Open(t, "").Ours)
	twin.Exec(t, conn, `CREATE TEMP TABLE t (id INTEGER PRIMARY KEY, u UNIQUE, s);`+trackedIndex+trackedRows+`REPLACE INTO t VALUES (4, 'k', 'new')`)
	wantTracked(t, conn, "%old%", "older")
	wantFirstColumn(t, conn, `SELECT name FROM main.sqlite_schema`, "")
}

func TestReadOnlyConnectionFollowsAWriter(t *testing.T) {
	for _, journal := range []string{"WAL", "DELETE"} {
		db := openTrackedAs(t, "_journal="+journal, trackedTable+trackedRows+fillTracked(backgroundRows)+trackedIndex)
		db.reopen("")
		reader := twin.Connect(t, "biscuit", "file:"+db.Path+"?mode=ro")
		wantTracked(t, reader, "%old%", "old", "older")
		db.plain(`UPDATE t SET s = 'new' WHERE id = 1`)
		wantTracked(t, reader, "%old%", "older")
		db.plain(`VACUUM; DELETE FROM t WHERE id = 2`)
		wantTracked(t, reader, "%old%")
	}
}

func TestSearchingNeverWrites(t *testing.T) {
	db := openTrackedAs(t, "", trackedTable+trackedRows+trackedIndex)
	db.plain(fillTracked(backgroundRows) + `VACUUM`)
	watcher := holdConn(t, db.Plain)
	before := firstColumnOf(t, watcher, `PRAGMA data_version`)
	db.inStep()
	db.reopen("")
	db.inStep()
	wantFirstColumn(t, watcher, `PRAGMA data_version`, before)
}

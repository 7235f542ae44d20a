package driver_test

import (
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// tracked is a file whose table t has the biscuit index i on s.
type tracked struct{ *twin.DB }

const (
	trackedTable = `CREATE TABLE t (id INTEGER PRIMARY KEY, u TEXT UNIQUE, s TEXT);`
	trackedRows  = `INSERT INTO t VALUES (1, 'k', 'old'), (2, 'l', 'older'), (3, 'm', 'other');`
	trackedIndex = `CREATE INDEX i ON t USING biscuit (s);`
	// backgroundRows is more than a statement loads for itself.
	backgroundRows = 3000
)

func openTracked(t *testing.T, options string) tracked {
	t.Helper()
	return openTrackedAs(t, options, trackedTable+trackedRows+trackedIndex)
}

func openTrackedAs(t *testing.T, options, script string) tracked {
	t.Helper()
	var db tracked
	t.Cleanup(func() { _ = db.Ours.Close() }) // It may have been reopened, and the fixture checks it first.
	db.DB = twin.Open(t, options)
	db.ours(script)
	return db
}

// fillTracked returns a statement that adds n rows to t.
func fillTracked(n int) string {
	return fmt.Sprintf(`WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < %d)
		INSERT INTO t (s) SELECT 'row ' || i || ' of ' || (i * 7919 %% 10007) FROM n;`, n)
}

func (db tracked) ours(script string, args ...any) {
	db.T.Helper()
	twin.Exec(db.T, db.Ours, script, args...)
}

func (db tracked) plain(script string, args ...any) {
	db.T.Helper()
	twin.Exec(db.T, db.Plain, script, args...)
}

// reopen closes every connection of this driver, as the end of a process would.
func (db tracked) reopen(options string) {
	db.T.Helper()
	if err := db.Ours.Close(); err != nil {
		db.T.Fatal(err)
	}
	var err error
	if db.Ours, err = sql.Open("biscuit", db.Path+"?_sync=off&"+options); err != nil {
		db.T.Fatal(err)
	}
}

// inStep requires that i is ready, and finds what SQLite finds.
func (db tracked) inStep() {
	db.T.Helper()
	db.inStepOn("t", "s")
}

func (db tracked) inStepOn(table, column string) {
	db.T.Helper()
	awaitIndexState(db.T, db.Ours, "i", "ready")
	for _, pattern := range []string{"%", "%old%", "%new%", "%1"} {
		from := " FROM " + table + " INDEXED BY i WHERE " + column + " LIKE ?"
		db.Same("SELECT count(*)"+from, pattern)
		db.Same("SELECT *"+from+" ORDER BY 1, 2", pattern)
	}
	twin.Check(db.T, db.Ours)
}

// scansRight requires SQLite's answers of statements that have no hint.
func (db tracked) scansRight() {
	db.T.Helper()
	for _, pattern := range []string{"%old%", "%new%", "%1"} {
		db.Same("SELECT count(*) FROM t WHERE s LIKE ?", pattern)
		db.Same("SELECT * FROM t WHERE s LIKE ? ORDER BY 1, 2", pattern)
	}
}

// wantTracked requires that a ready i finds just these values of s.
func wantTracked(t testing.TB, q twin.Querier, pattern string, want ...string) {
	t.Helper()
	awaitIndexState(t, q, "i", "ready")
	got := firstColumnOf(t, q, "SELECT s FROM t INDEXED BY i WHERE s LIKE ? ORDER BY s", pattern)
	count := firstColumnOf(t, q, "SELECT count(*) FROM t INDEXED BY i WHERE s LIKE ?", pattern)
	if got != strings.Join(want, ",") || count != fmt.Sprint(len(want)) {
		t.Fatalf("%s finds %q and counts %s, want %q", pattern, got, count, want)
	}
}

// firstColumnOf joins a query's first column with commas.
func firstColumnOf(t testing.TB, q twin.Querier, query string, args ...any) string {
	t.Helper()
	answer := twin.Ask(q, query, args...)
	if answer.Err != nil {
		t.Fatalf("%s: %v", query, answer.Err)
	}
	values := make([]string, len(answer.Rows))
	for i, row := range answer.Rows {
		values[i] = fmt.Sprint(row[0])
	}
	return strings.Join(values, ",")
}

func wantFirstColumn(t testing.TB, q twin.Querier, query, want string) {
	t.Helper()
	if got := firstColumnOf(t, q, query); got != want {
		t.Fatalf("%s gives %q, want %q", query, got, want)
	}
}

// pollUntil waits for the background. Its deadline only ends a test that has hung.
func pollUntil(done func() bool) bool {
	for deadline := time.Now().Add(20 * time.Second); !done(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			return false
		}
	}
	return true
}

func awaitIndexState(t testing.TB, q twin.Querier, index, want string) {
	t.Helper()
	var got string
	pollUntil(func() bool {
		got = firstColumnOf(t, q, "SELECT state FROM biscuit_indexes WHERE name = ?", index)
		return got != "loading"
	})
	if got != want {
		t.Fatalf("the state of %s is %q, want %q", index, got, want)
	}
}

type trackedStats struct {
	Rows, Tombstones, Inserts, Updates, Deletes, Segments, Searches int

	Memory int `json:"memory_bytes"`
	Disk   int `json:"disk_bytes"`
}

func trackedStatsOf(t testing.TB, q twin.Querier) (stats trackedStats) {
	t.Helper()
	if err := json.Unmarshal([]byte(firstColumnOf(t, q, "SELECT biscuit_index_stats('i')")), &stats); err != nil {
		t.Fatal(err)
	}
	return stats
}

// helper returns the name of the helper object that has a role, such as "log".
func (db tracked) helper(role string) string {
	db.T.Helper()
	return firstColumnOf(db.T, db.Plain, "SELECT name FROM sqlite_schema WHERE name GLOB '_biscuit*_' || ?", role)
}

func (db tracked) number(query string) (n int) {
	db.T.Helper()
	if err := db.Plain.QueryRow(query).Scan(&n); err != nil {
		db.T.Fatal(err)
	}
	return n
}

// holdConn takes a connection out of a pool until the end of the test.
func holdConn(t testing.TB, pool *sql.DB) *sql.Conn {
	t.Helper()
	conn, err := pool.Conn(context.Background())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	return conn
}

// byEitherDriver runs a test with this driver as the writer, and then with go-sqlite3.
func byEitherDriver(t *testing.T, options, script string, test func(db tracked, write func(string, ...any))) {
	t.Helper()
	t.Run("ours", func(t *testing.T) {
		db := openTrackedAs(t, options, script)
		test(db, db.ours)
	})
	t.Run("plain", func(t *testing.T) {
		db := openTrackedAs(t, options, script)
		test(db, db.plain)
	})
}

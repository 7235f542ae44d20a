package visibility_test

import (
	"database/sql"
	"fmt"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// rows is enough that the background, and not a statement, loads an index.
const rows = 3000

const (
	keyed        = `(id INTEGER PRIMARY KEY, a INT, b INT, s TEXT)`
	unkeyed      = `(id INT, a INT, b INT, s TEXT)`
	withoutRowid = `(id INT, a INT, b INT, s TEXT, PRIMARY KEY (id DESC)) WITHOUT ROWID`
)

// fixture is a file with the table t.
type fixture struct{ *twin.DB }

func open(t *testing.T, table string, size int) fixture {
	t.Helper()
	db := fixture{&twin.DB{T: t, Path: filepath.Join(t.TempDir(), "test.db")}}
	db.Plain = twin.Connect(t, "sqlite3", db.Path+"?_sync=off&_journal=WAL")
	db.connect("")
	t.Cleanup(func() {
		twin.Check(t, db.Ours)
		db.close()
	})
	db.ours(`CREATE TABLE t ` + table + `;` + insert(1, size))
	return db
}

func insert(first, last int) string {
	return fmt.Sprintf(`WITH RECURSIVE n(i) AS (SELECT %d UNION ALL SELECT i + 1 FROM n WHERE i < %d)
		INSERT OR REPLACE INTO t SELECT i, i %% 7, i %% 5, 'row ' || i FROM n`, first, last)
}

func (db fixture) ours(statements string) {
	db.T.Helper()
	twin.Exec(db.T, db.Ours, statements)
}

func (db fixture) plain(statements string) {
	db.T.Helper()
	twin.Exec(db.T, db.Plain, statements)
}

// reopen is a new process: closing the last connection frees the indexes.
func (db fixture) reopen(options string) {
	db.T.Helper()
	db.close()
	db.connect(options)
}

func (db fixture) close() {
	db.T.Helper()
	if err := db.Ours.Close(); err != nil {
		db.T.Fatal(err)
	}
}

func (db fixture) connect(options string) {
	db.T.Helper()
	pool, err := sql.Open("biscuit", db.Path+"?_sync=off&_journal=WAL&"+options)
	if err != nil {
		db.T.Fatal(err)
	}
	db.Ours = pool
}

// index creates the index on_column, and returns what counts its work from then on.
func (db fixture) index(t *testing.T, using, column string) *tally {
	t.Helper()
	counts := newTally(t, column)
	db.ours(`CREATE INDEX on_` + column + ` ON t USING ` + using + ` (` + column + `)` + counts.with())
	counts.added.Store(0)
	counts.refined.Store(0)
	return counts
}

// search compares a search through the index on_column with a scan.
func (db fixture) search(column string) {
	db.T.Helper()
	db.Same(`SELECT id FROM t INDEXED BY on_` + column + ` WHERE ` + column + ` = 3 ORDER BY id`)
}

func (db fixture) value(query string) string {
	db.T.Helper()
	answer := twin.Ask(db.Ours, query)
	if answer.Err != nil || len(answer.Rows) != 1 {
		db.T.Fatalf("%s: %v", query, answer)
	}
	return fmt.Sprint(answer.Rows[0][0])
}

func (db fixture) want(query, want string) {
	db.T.Helper()
	if got := db.value(query); got != want {
		db.T.Errorf("%s gives %s, want %s", query, got, want)
	}
}

func (db fixture) wantError(query, cause string) {
	db.T.Helper()
	if err := twin.Ask(db.Ours, query).Err; err == nil || !strings.Contains(err.Error(), cause) {
		db.T.Errorf("%s gives the error %v, want %q", query, err, cause)
	}
}

func (db fixture) check(index string) {
	db.T.Helper()
	db.want(`SELECT biscuit_check('`+index+`')`, "ok")
}

// helper returns the name of t's log or store.
func (db fixture) helper(role string) string {
	return db.value(`SELECT name FROM sqlite_schema WHERE type = 'table' AND name GLOB '_biscuit_*_` + role + `'`)
}

// wantWork requires that a count has grown by so much since it was last asked.
func wantWork(t *testing.T, what string, count *atomic.Int64, want int64) {
	t.Helper()
	if got := count.Swap(0); got != want {
		t.Errorf("%s: %d rows, want %d", what, got, want)
	}
}

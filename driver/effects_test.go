package driver_test

import (
	"database/sql"
	"strings"
	"testing"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// openDocuments has one connection in each pool. Only the documents of kind 'json',
// which are those up to 4,000, hold JSON.
func openDocuments(t *testing.T) *twin.DB {
	t.Helper()
	db := twin.Open(t, "")
	db.Ours.SetMaxOpenConns(1)
	db.Plain.SetMaxOpenConns(1)
	twin.Exec(t, db.Ours, `CREATE TABLE t (id INTEGER PRIMARY KEY, kind TEXT, s TEXT, body TEXT, shelf INTEGER, tag TEXT COLLATE NOCASE);
		WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 6000)
		INSERT INTO t SELECT i, iif(i > 4000, 'text', 'json'), iif(i % 500, 'hay', 'needle'), iif(i > 4000, 'words', '{"a": 1}'),
			9 - i % 10, CASE i % 10 WHEN 4 THEN 'ÉTÉ' WHEN 7 THEN 'ÉtÉ' ELSE 'été' END FROM n;
		ALTER TABLE t ADD a AS (body ->> 'a');
		CREATE TABLE other (id INTEGER PRIMARY KEY); INSERT INTO other SELECT id FROM t WHERE id <= 4000;
		CREATE INDEX kinds ON t (kind); CREATE INDEX shelves ON t (shelf);
		CREATE INDEX i ON t USING biscuit (s); CREATE INDEX b ON t USING bitmap (shelf, tag)`)
	return db
}

func onBothConnections(t *testing.T, db *twin.DB, use func(*sqlite3.SQLiteConn) error) {
	t.Helper()
	for _, pool := range []*sql.DB{db.Ours, db.Plain} {
		withSQLiteConn(t, pool, use)
	}
}

func TestRowsThatSQLiteNeverMeetsFailNothing(t *testing.T) {
	db := openDocuments(t)
	for _, query := range []string{
		`SELECT id FROM t WHERE s LIKE '%needle%' AND body ->> 'a' = 1 AND kind = 'json'`,
		`SELECT id FROM t WHERE s LIKE '%needle%' AND json_extract(body, '$.a') = 1 AND id <= 4000`,
		`SELECT id FROM t WHERE s LIKE '%needle%' AND a = 1 AND id <= 4000`,
		`SELECT id, body ->> 'a' FROM t WHERE s LIKE '%needle%' ORDER BY kind LIMIT 7`,
		`SELECT count(t.id) FROM other LEFT JOIN t ON t.id = other.id AND s LIKE '%needle%'`,
	} {
		if answer, plan := db.Same(query), twin.Plan(t, db.Ours, query); answer.Err != nil || !twin.UsesIndex(plan) {
			t.Errorf("%s: %v, by %s", query, answer.Err, plan)
		}
	}
	if answer := db.Same(`SELECT a FROM t WHERE s LIKE '%needle%' AND id > 0`); answer.Err == nil || len(answer.Rows) != 8 {
		t.Errorf("want eight rows and then an error, got %v", answer)
	}
}

func TestFunctionInAViewRunsOnce(t *testing.T) {
	db, calls := openDocuments(t), 0
	withSQLiteConn(t, db.Ours, func(conn *sqlite3.SQLiteConn) error {
		return conn.RegisterFunc("next", func() int { calls++; return calls }, false)
	})
	twin.Exec(t, db.Ours, `CREATE TEMP VIEW counter AS SELECT next() AS n`)
	wantFirstColumn(t, db.Ours, `SELECT (SELECT n FROM counter) FROM t WHERE s LIKE '%needle%' ORDER BY id DESC LIMIT 3`, "1,1,1")
	if searchesOfIndex(t, db.Ours, "i") != 1 {
		t.Error("the index was not used")
	}
}

func TestCollationRunsOnlyWhenAskedForARow(t *testing.T) {
	db, calls := openDocuments(t), 0
	withSQLiteConn(t, db.Ours, func(conn *sqlite3.SQLiteConn) error {
		return conn.RegisterCollation("mine", func(a, b string) int { calls++; return strings.Compare(a, b) })
	})
	rows, err := db.Ours.Query(`SELECT id FROM t INDEXED BY i WHERE s LIKE 'hay' AND body > '' COLLATE mine`)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = rows.Close() }()
	for read := 1; rows.Next(); read++ {
		if calls > read+1024 { // The race detector sees the rest.
			t.Fatalf("%d calls after %d rows", calls, read)
		}
	}
	if rows.Err() != nil || calls != 5988 {
		t.Errorf("%d calls, %v", calls, rows.Err())
	}
}

func TestGroupsAreSpelledAsInSQLite(t *testing.T) {
	db := openDocuments(t)
	if answer := db.Same(`SELECT tag, count(*) FROM t WHERE shelf IN (2, 5) GROUP BY tag`); answer.Rows[0][0] != "ÉtÉ" {
		t.Errorf("got %v", answer)
	}
}

func TestReplacedNocaseIsLeftToSQLite(t *testing.T) {
	db := openDocuments(t)
	const count = `SELECT count(*) FROM t WHERE tag = 'été'`
	wantFirstColumn(t, db.Ours, count, "4800")
	onBothConnections(t, db, func(conn *sqlite3.SQLiteConn) error {
		return conn.RegisterCollation("NOCASE", func(a, b string) int { return strings.Compare(strings.ToLower(a), strings.ToLower(b)) })
	})
	wantFirstColumn(t, db.Ours, count, "6000")
	db.Same(`SELECT tag, count(*) FROM t GROUP BY tag`)
}

func TestConstantsAreReadAsSQLiteReadsThem(t *testing.T) {
	db := openDocuments(t)
	db.Same(`SELECT count(*) FROM t WHERE shelf IS (1 NOT IN ())`)
	db.Same(`SELECT count(*) FROM t INDEXED BY b WHERE shelf IN (?, ?, ?)`, "1", " 2 ", "x")
	for _, optional := range []string{`(?1 IS NULL OR s LIKE ?1)`, `(?1 = '' OR s LIKE ?1)`, `NOT (?1 <> '' AND s NOT LIKE ?1)`, `(NOT ?1 OR s LIKE ?1)`} {
		for _, arg := range []any{nil, "", "%needle%", 1} {
			sameThroughIndex(db, `SELECT count(*) FROM t INDEXED BY i WHERE `+optional, arg)
			db.Same(`SELECT count(*) FROM other LEFT JOIN t ON t.id = other.id + 3000 WHERE `+optional, arg)
		}
	}
}

func TestSlowRowEndsItsBatch(t *testing.T) {
	db := openDocuments(t)
	rows, err := db.Ours.QueryContext(t.Context(), `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n)
		SELECT i FROM n WHERE i IN (SELECT id FROM t INDEXED BY i WHERE s LIKE '%needle%' AND id <= 1000)`)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = rows.Close() }()
	for range 2 { // The search for a third would never end.
		if !rows.Next() {
			t.Fatal(rows.Err())
		}
	}
}

func TestVacuumKeepsTheLastRowid(t *testing.T) {
	db := openTracked(t, "")
	conn := holdConn(t, db.Ours)
	twin.Exec(t, conn, `INSERT INTO t (id) VALUES (777); VACUUM; VACUUM INTO ?`, db.Path+".copy")
	wantFirstColumn(t, conn, `SELECT last_insert_rowid()`, "777")
}

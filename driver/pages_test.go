package driver_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// openMail has a b-tree on at. One message in 20 says "often", and one in 150 "seldom".
func openMail(t *testing.T) *twin.DB {
	t.Helper()
	db := twin.Open(t, "_journal_mode=WAL")
	twin.Exec(t, db.Ours, `CREATE TABLE person (id INTEGER PRIMARY KEY, name TEXT);
		CREATE TABLE msg (id INTEGER PRIMARY KEY, sender INTEGER, body TEXT, at INTEGER);
		WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 30000)
		INSERT INTO msg SELECT i, i % 50, iif(i % 20, 'hay', 'often') || iif(i % 150, '', ' seldom'), i * 7919 % 30011 FROM n;
		INSERT INTO person SELECT id - 1, 'name ' || id FROM msg WHERE id <= 50;
		CREATE INDEX newest ON msg (at); CREATE INDEX senders ON msg (sender);
		CREATE INDEX i ON msg USING biscuit (body); CREATE INDEX names ON person USING biscuit (name)`)
	return db
}

func TestWalkOfABtreeTestsTheRowSet(t *testing.T) {
	db := openMail(t)
	const query = `SELECT id, body FROM msg WHERE body LIKE ? ORDER BY at DESC LIMIT 200`
	if plan := twin.Plan(t, db.Ours, query, "%often%"); !strings.Contains(plan, "PROBE msg USING BISCUIT INDEX i") {
		t.Errorf("the plan is\n%s", plan)
	}
	for _, pattern := range []string{"%often%", "%seldom%", "%never%"} {
		db.Same(query, pattern)
	}
}

// The messages of one sender are equal rows, so the first row is given many times.
const mailOfAJoin = `SELECT p.name, m.body FROM msg m JOIN person p ON p.id = m.sender WHERE m.body LIKE ?1 OR p.name LIKE ?1`

func TestFirstRowAloneNeedsNoSearch(t *testing.T) {
	db := openMail(t)
	var name, body string
	if err := db.Ours.QueryRow(mailOfAJoin, "%often%").Scan(&name, &body); err != nil || body != "often" {
		t.Fatalf("got %q, %v", body, err)
	}
	if n := searchesOfIndex(t, db.Ours, "i"); n != 0 {
		t.Errorf("the first row took %d searches", n)
	}
}

func TestRowsAfterTheFirstComeFromTheIndexInTheSameSnapshot(t *testing.T) {
	db := openMail(t)
	want := strings.Split(firstColumnOf(t, db.Plain, `SELECT name || body FROM (`+mailOfAJoin+`) ORDER BY 1`, "%often%"), ",")
	rows, err := db.Ours.Query(mailOfAJoin, "%often%")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = rows.Close() }()
	var got []string
	for rows.Next() {
		var name, body string
		if err := rows.Scan(&name, &body); err != nil {
			t.Fatal(err)
		}
		if got = append(got, name+body); len(got) == 1 {
			twin.Exec(t, db.Ours, `DELETE FROM msg WHERE id % 40 = 0`)
		}
	}
	slices.Sort(got)
	if rows.Err() != nil || !slices.Equal(got, want) {
		t.Errorf("got %d rows and %v, want %d", len(got), rows.Err(), len(want))
	}
	if searchesOfIndex(t, db.Ours, "i") == 0 {
		t.Error("the index was not used")
	}
}

// SQLite's own plan walks a b-tree, so its first row need not be among those of the index.
func TestFirstRowIsNotAddedToAnotherChoiceOfRows(t *testing.T) {
	db := openMail(t)
	twin.Exec(t, db.Ours, `CREATE INDEX covering ON msg (at DESC, body); ALTER TABLE msg ADD COLUMN unread`)
	twin.Ask(db.Ours, `SELECT count(*) FROM msg INDEXED BY i WHERE body LIKE '%often%'`)
	for _, query := range []string{
		`SELECT * FROM (SELECT at FROM msg WHERE body LIKE '%often%' LIMIT 700) m WHERE at >= 0`,
		`SELECT * FROM (SELECT at, row_number() OVER () FROM msg WHERE body LIKE '%often%') m`,
		`WITH m AS (SELECT at FROM msg WHERE body LIKE '%often%') SELECT id, (SELECT at FROM m) FROM msg WHERE sender + 0 < 2`,
	} {
		if got, want := twin.Ask(db.Ours, query), twin.Ask(db.Plain, query); got.Err != nil || len(got.Rows) != len(want.Rows) {
			t.Errorf("%s gives %d rows and %v, want %d", query, len(got.Rows), got.Err, len(want.Rows))
		}
	}
}

func TestBlobArgumentMayBeReusedWhileRowsAreOpen(t *testing.T) {
	db := openMail(t)
	twin.Ask(db.Ours, `SELECT count(*) FROM msg INDEXED BY i WHERE body LIKE '%often%'`)
	const query = `SELECT id FROM msg WHERE body LIKE '%often%' AND CAST(sender AS BLOB) <> ? ORDER BY id DESC`
	arg := []byte("99")
	want := len(twin.Ask(db.Plain, query, arg).Rows)
	rows, err := db.Ours.Query(query, arg)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = rows.Close() }()
	copy(arg, "20")
	got := 0
	for rows.Next() {
		got++
	}
	if rows.Err() != nil || got != want {
		t.Errorf("got %d rows and %v, want %d", got, rows.Err(), want)
	}
}

func TestIndexReturnsWhenSQLitesPlanIsNoLongerQuick(t *testing.T) {
	db := openShops(t, "", 20_000)
	db.Ours.SetMaxOpenConns(1)
	db.ours("CREATE INDEX by_code ON shop (code)")
	searches := func() string {
		return firstColumnOf(t, db.Ours, "SELECT biscuit_index_stats('shop_biscuit') ->> 'searches'")
	}
	for _, step := range []struct{ pattern, searches string }{{"%op%", "0"}, {"%ho%", "0"}, {"%p 7777", "1"}, {"%op%", "1"}, {"%p 777", "2"}} {
		db.Same("SELECT id, about FROM shop WHERE name LIKE ? ORDER BY code, id LIMIT 3", step.pattern)
		if got := searches(); got != step.searches {
			t.Errorf("after %s the index has had %s searches, want %s", step.pattern, got, step.searches)
		}
	}
}

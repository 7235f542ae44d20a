package driver_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// openReadings has a table whose times ascend, and whose sensors take turns.
func openReadings(t *testing.T, options string, rows int, index string) *twin.DB {
	db := twin.Open(t, options)
	db.Ours.SetMaxOpenConns(1)
	twin.Exec(t, db.Ours, `CREATE TABLE reading (id INTEGER PRIMARY KEY, at DATETIME, sensor TEXT, n INTEGER, x REAL);
		WITH RECURSIVE c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c WHERE i < ?)
		INSERT INTO reading SELECT i, 1600000000 + i, 's' || (i % 5), nullif(i * 7919 % 1000, 3), i * 7919 % 10007 / 100.0 FROM c;
		CREATE INDEX i ON reading USING `+index, rows)
	return db
}

// sameBy is Same for a statement whose plan must have some words.
func sameBy(t *testing.T, db *twin.DB, words, query string, args ...any) {
	t.Helper()
	if plan := twin.Plan(t, db.Ours, query, args...); !strings.Contains(plan, words) {
		t.Fatalf("%s: no %q in\n%s", query, words, plan)
	}
	db.Same(query, args...)
}

// There are enough rows here for several tasks, on several segments.
func TestAggregatesOverManyRows(t *testing.T) {
	db := openReadings(t, "", 150_000, "columnstore (at, sensor, n, x)")
	twin.Exec(t, db.Plain, "UPDATE reading SET sensor = 's9', x = -x WHERE id % 1000 = 0; DELETE FROM reading WHERE id % 1001 = 0")
	twin.Check(t, db.Ours)
	const all = "count(*), count(n), count(DISTINCT n), sum(n), avg(n), round(total(x), 6), min(x), max(at), sum(n) FILTER (WHERE x > ?1)"
	sameBy(t, db, "AGGREGATE", "SELECT "+all+" FROM reading", 50)
	sameBy(t, db, "AGGREGATE", "SELECT sensor, "+all+" FROM reading WHERE n >= 10 GROUP BY sensor", 50)
	sameBy(t, db, "AGGREGATE", "SELECT "+all+" FROM reading WHERE n > 1000", 50)
	sameBy(t, db, "GROUPED", "SELECT x, n, count(*) FROM reading WHERE n < ? GROUP BY x, n", 3)
}

func TestSumOverflowsAsInSQLite(t *testing.T) {
	db := openReadings(t, "", 3, "columnstore (n)")
	for values, fails := range map[string]bool{
		"9223372036854775807, 1, -1": true, "9223372036854775807, -1, 1": false, "9223372036854775807, 1, 0.5": false, "1, 2, 3": false,
	} {
		twin.Exec(t, db.Ours, fmt.Sprintf("UPDATE reading SET n = json_array(%s) ->> (id - 1)", values))
		if answer := db.Same("SELECT sum(n), total(n), avg(n) FROM reading INDEXED BY i"); (answer.Err != nil) != fails {
			t.Errorf("%s: %v", values, answer)
		}
	}
}

// With min() or max(), a group shows its key as the row with that value spells it.
func TestGroupShowsTheKeyOfItsExtreme(t *testing.T) {
	db := twin.Open(t, "")
	twin.Exec(t, db.Ours, `CREATE TABLE t (tag TEXT COLLATE NOCASE, n);
		INSERT INTO t VALUES ('a', 1), ('A', 2);
		CREATE INDEX b ON t USING bitmap (tag); CREATE INDEX i ON t USING columnstore (tag, n)`)
	if got := db.Same("SELECT tag, max(n) FROM t INDEXED BY i GROUP BY tag").Rows[0][0]; got != "A" {
		t.Errorf("got %v", got)
	}
}

func TestCoveredRows(t *testing.T) {
	db := openReadings(t, "_loc=auto", 5000, "columnstore (at, sensor, n, x)")
	for _, order := range []string{"", "ORDER BY id DESC", "ORDER BY sensor DESC", "ORDER BY n NULLS LAST, sensor, id DESC"} {
		query := "SELECT * FROM reading WHERE x < ? " + order + " LIMIT 3000 OFFSET 7"
		if plan := twin.Plan(t, db.Ours, query, 90); strings.Contains(plan, "\n") || !strings.Contains(plan, "VALUES USING COLUMNSTORE") {
			t.Fatalf("the table is read:\n%s", plan)
		}
		db.Same(query, 90)
	}
	sameBy(t, db, "TEMP B-TREE", "SELECT * FROM reading INDEXED BY i ORDER BY n LIMIT 5 OFFSET ?", 4500)

	tx, err := db.Ours.Begin()
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = tx.Rollback() }()
	rows, err := tx.Query("SELECT id, n FROM reading INDEXED BY i WHERE n < ?", 900)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = rows.Close() }()
	if !rows.Next() {
		t.Fatal(rows.Err())
	}
	twin.Exec(t, tx, "DELETE FROM reading")
	if rows.Next() {
		t.Error("a row that the transaction has deleted is returned")
	}
}

func TestBrinFitsWhereItsKeysDoNot(t *testing.T) {
	const rows, limit = 100_000, 400_000 // The keys alone take twice that.
	db := openReadings(t, fmt.Sprint("_biscuit_memory_limit=", limit), rows, "brin (at)")
	const query = "SELECT count(*), sum(n) FROM reading WHERE at BETWEEN ? AND ?"
	sameBy(t, db, "USING BRIN INDEX", query, 1600050000, 1600050500)
	twin.Exec(t, db.Plain, `UPDATE reading SET at = at + 30000 WHERE id % 999 = 0;
		INSERT INTO reading (at, n) SELECT at, n FROM reading WHERE id % 997 = 0`)
	twin.Check(t, db.Ours)
	sameBy(t, db, "USING BRIN INDEX", query, 1600050000, 1600050500)
}

func TestBadKeysAndOptionsAreNamed(t *testing.T) {
	db := openReadings(t, "", 1, "art (n) WITH (bloom_filter = on)")
	for definition, want := range map[string]string{
		"lsm (n) WITH (bloom_filter = 7)":  "true or false",
		"hash (n) WITH (bloom_filter = 1)": "bloom_filter",
		"brin (CAST(n AS TEXT))":           "a brin index cannot have a key that sets a type",
	} {
		_, err := db.Ours.Exec("CREATE INDEX ON reading USING " + definition)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", definition, err, want)
		}
	}
}

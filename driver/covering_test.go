package driver_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

const listTexts = "SELECT s, id FROM t INDEXED BY i WHERE s NOT LIKE 'z%' OR s LIKE '%a'"

func wantCovered(t *testing.T, db *twin.DB, query string, want bool) {
	t.Helper()
	if plan := twin.Plan(t, db.Ours, query); strings.Contains(plan, "VALUES USING BISCUIT") != want {
		t.Errorf("want the index's own text %v, but %s has the plan\n%s", want, query, plan)
	}
	sameThroughIndex(db, query)
}

func TestIndexGivesItsOwnText(t *testing.T) {
	db := openSearchable(t, "", "a", "", nil, "a", "Zebra", "zoo", "a\x00b", "\x00", "a\xffb", 7, 1.5, strings.Repeat("long é ", 5000))
	wantCovered(t, db, listTexts, true)
	wantCovered(t, db, listTexts+" ORDER BY id LIMIT 3 OFFSET 2", true)
	wantCovered(t, db, "SELECT s, u FROM t INDEXED BY i WHERE s LIKE 'a%'", false)

	twin.Exec(t, db.Plain, "UPDATE t SET s = 'A' WHERE id = 1; DELETE FROM t WHERE id = 4; INSERT INTO t (s) VALUES ('new')")
	wantCovered(t, db, listTexts, true)

	twin.Exec(t, db.Ours, "DROP INDEX i; CREATE INDEX i ON t USING biscuit (s, u)")
	wantCovered(t, db, "SELECT * FROM t INDEXED BY i WHERE u LIKE 'u%'", true)
}

func TestOnlyTheTableGivesWhatIsNotText(t *testing.T) {
	for _, odd := range []any{[]byte("a"), []byte{}, []byte("\xffa"), "\xffa"} {
		db := openSearchable(t, "", "a", "b")
		twin.Exec(t, db.Plain, "UPDATE t SET s = ? WHERE id = 1", odd)
		wantCovered(t, db, listTexts, false)
		twin.Exec(t, db.Ours, "REINDEX i")
		wantCovered(t, db, listTexts, false)
		wantFirstColumn(t, db.Ours, "SELECT biscuit_check('i')", "ok")

		twin.Exec(t, db.Ours, "UPDATE t SET s = 'a' WHERE id = 1; REINDEX i")
		wantCovered(t, db, listTexts, true)
	}
}

func TestTextIsNotGivenWhereItMayDiffer(t *testing.T) {
	for _, schema := range []string{
		"CREATE TABLE t (id INTEGER PRIMARY KEY, s)",
		"CREATE TABLE t (id INTEGER PRIMARY KEY, s NUMERIC)",
		"PRAGMA encoding = 'UTF-16'; CREATE TABLE t (id INTEGER PRIMARY KEY, s TEXT)",
	} {
		db := twin.Open(t, "_journal_mode=DELETE")
		twin.Exec(t, db.Ours, schema+`; INSERT INTO t (s) VALUES ('a'), (7), (1.5), (CAST('za' AS BLOB)), (CAST('zb' AS BLOB));
			CREATE INDEX i ON t USING biscuit (s)`)
		wantCovered(t, db, listTexts, false)
	}
}

func TestPageOfScoresOrDistancesReadsNoRow(t *testing.T) {
	db := openShops(t, "", 3000)
	db.plain("UPDATE shop SET lat = NULL, about = 'lamp lamp' WHERE id % 500 = 0")
	for _, query := range []string{
		"SELECT id FROM shop WHERE text_match(about, ?1, 'english') ORDER BY text_rank(about, ?1, 'english') DESC LIMIT 30",
		"SELECT 2.5 * text_rank(about, ?1, 'english') AS score, id, price FROM shop WHERE kind = 1 ORDER BY score DESC, price, id DESC LIMIT 9 OFFSET 4",
		"SELECT geo_distance(lat, lon, 5, length(?1)), id FROM shop ORDER BY 1 LIMIT 2999",
		"SELECT name FROM shop WHERE name NOT LIKE ?1 ORDER BY price DESC, geo_distance(lat, lon, 1, 2), id LIMIT 20",
	} {
		// No index gives a result with a unary plus.
		got, want := twin.Ask(db.Ours, query, "lamps"), twin.Ask(db.Ours, strings.Replace(query, "SELECT ", "SELECT +", 1), "lamps")
		if len(got.Rows) == 0 || !reflect.DeepEqual(got.Rows, want.Rows) {
			t.Errorf("%s\n got %v\nwant %v", query, got, want)
		}
		if plan := twin.Plan(t, db.Ours, query, "lamps"); strings.Contains(plan, "\n") || !strings.Contains(plan, "INDEX shop_") {
			t.Errorf("%s has the plan\n%s", query, plan)
		}
	}
}

package driver_test

import (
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

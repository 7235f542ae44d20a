package example

import (
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// A real method has a line in package list instead.
func init() { method.Register(lengths) }

func open(t *testing.T) *twin.DB {
	db := twin.Open(t, "")
	twin.Exec(t, db.Ours, `
		CREATE TABLE t (id INTEGER PRIMARY KEY, s TEXT, owner INTEGER);
		CREATE TABLE owner (id INTEGER PRIMARY KEY, active BOOLEAN);
		WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 20000)
		INSERT INTO t SELECT i, iif(i % 5000, printf('%.*c%d', i * 7 % 200, 'x', i % 10), NULL), i % 97 FROM n;
		INSERT INTO owner SELECT DISTINCT owner, owner % 8 = 0 FROM t;
		CREATE INDEX sizes ON t USING lengths (s) WITH (longest = 150);
		CREATE INDEX texts ON t USING biscuit (s);
		DELETE FROM t WHERE id % 13 = 0`)
	twin.Exec(t, db.Plain, `INSERT INTO t (s, owner) VALUES ('', 8), ('ab', 1)`)
	twin.Check(t, db.Ours)
	return db
}

func wantPlan(db *twin.DB, step, query string, args ...any) {
	db.T.Helper()
	if len(db.Same(query, args...).Rows) == 0 {
		db.T.Errorf("%s has no rows", query)
	}
	if plan := twin.Plan(db.T, db.Ours, query, args...); !strings.Contains(plan, step) {
		db.T.Errorf("%s\nwant %q in the plan:\n%s", query, step, plan)
	}
}

func TestFilters(t *testing.T) {
	db := open(t)
	wantPlan(db, "USING LENGTHS INDEX sizes (length(s) = ?)", "SELECT id FROM t WHERE length(s) = ?", 12)
	wantPlan(db, "USING LENGTHS INDEX sizes", "SELECT count(*) FROM t WHERE length(s) = 12 OR s LIKE 'ab'")
	wantPlan(db, "USING LENGTHS INDEX sizes", "SELECT id FROM t INDEXED BY sizes WHERE length(s) = 170")
}

func TestOrders(t *testing.T) {
	db := open(t)
	for _, query := range []string{
		"SELECT id FROM t ORDER BY length(s) LIMIT 10",
		"SELECT id, length(s) AS n FROM t ORDER BY n, id DESC LIMIT 10 OFFSET 300",
		"SELECT id, length(s) FROM t WHERE s LIKE '%x7' ORDER BY 2 LIMIT 150, 5",
		"SELECT id FROM t WHERE id % 11 = 0 ORDER BY length(s) LIMIT 40",
		"SELECT t.id FROM t JOIN owner ON owner.id = t.owner WHERE active ORDER BY length(s), t.id LIMIT 30",
		"SELECT sum(id) FROM (SELECT id FROM t ORDER BY length(s), id LIMIT 10)",
		"WITH sized AS (SELECT id, length(s) AS n FROM t) SELECT id FROM sized WHERE id % 3 = 0 ORDER BY n, id LIMIT 10",
	} {
		wantPlan(db, "ORDERED USING LENGTHS INDEX sizes (length(s))", query)
	}
}

func TestLeavesOrdersThatItCannotFill(t *testing.T) {
	db := open(t)
	const passedOver = "LENGTHS INDEX sizes PASSED OVER: "
	wantPlan(db, passedOver+"too many rows", "SELECT id FROM t WHERE id + 0 = 77 ORDER BY length(s) LIMIT 10")
	wantPlan(db, passedOver+"LIMIT and OFFSET", "SELECT id FROM t ORDER BY length(s) LIMIT ?", -1)
	for _, query := range []string{
		"SELECT DISTINCT owner FROM t ORDER BY length(s) LIMIT 90",
		"SELECT owner, count(*) FROM t GROUP BY owner ORDER BY length(s) LIMIT 5",
		"SELECT id, count(*) OVER () FROM t ORDER BY length(s) LIMIT 5",
		"SELECT o.id FROM owner o LEFT JOIN t ON t.id = o.id ORDER BY length(s), o.id LIMIT 20",
		"SELECT (SELECT id FROM t WHERE t.owner = o.id ORDER BY length(s), id LIMIT 1) FROM owner o WHERE id < 4",
	} {
		db.Same(query)
		if plan := twin.Plan(t, db.Ours, query); strings.Contains(plan, "ORDERED") {
			t.Errorf("%s is ranked:\n%s", query, plan)
		}
	}
}

func TestTakesItsOption(t *testing.T) {
	db := open(t)
	for option, want := range map[string]string{"longest = 999": "from 0 to 254", "shortest = 1": "longest"} {
		_, err := db.Ours.Exec("CREATE INDEX ON t USING lengths (s) WITH (" + option + ")")
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want an error with %q", option, err, want)
		}
	}
	// The index cannot tell apart the lengths above its longest.
	wantPlan(db, "PASSED OVER: ~", "SELECT id FROM t WHERE length(s) = ?", 170)
}

package driver_test

import (
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/driver"
	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// A connection computes a virtual column with its own functions, which the shared index has not seen.
func TestVirtualColumnWithReplacedFunction(t *testing.T) {
	db := openTrackedAs(t, "", `CREATE TABLE t (id INTEGER PRIMARY KEY, a TEXT, b AS (lower(a)), s TEXT AS (b || ''));
		INSERT INTO t (a) VALUES ('ÉA');`+trackedIndex)
	db.inStep()
	conn, other := holdConn(t, db.Ours), holdConn(t, db.Ours)
	err := conn.Raw(func(c any) error {
		ours, _ := c.(*driver.Conn)
		return ours.SQLiteConn().RegisterFunc("lower", strings.ToLower, true)
	})
	if err != nil {
		t.Fatal(err)
	}
	for range 2 {
		wantFirstColumn(t, conn, `SELECT count(*) FROM t WHERE s LIKE '%é%'`, "1")
		wantFirstColumn(t, other, `SELECT count(*) FROM t INDEXED BY i WHERE s LIKE '%é%'`, "0")
	}
	if got := twin.Ask(conn, `SELECT 1 FROM t INDEXED BY i WHERE s LIKE ?`, "%é%"); got.Err == nil && len(got.Rows) != 1 {
		t.Fatalf("the hint gives %v", got)
	}
}

func TestVirtualColumnThatFollowsASetting(t *testing.T) {
	db := openTrackedAs(t, "", `CREATE TABLE t (a TEXT, v AS (a LIKE 'x'), s AS (a LIKE 'x') STORED, d AS (date(a)));
		CREATE INDEX i ON t USING bitmap (s, d)`)
	if _, err := db.Ours.Exec(`CREATE INDEX j ON t USING bitmap (v)`); err == nil || !strings.Contains(err.Error(), "like()") {
		t.Fatalf("an index on what case_sensitive_like changes gives %v", err)
	}
}

package exec

import (
	"context"
	"fmt"
	"testing"

	"github.com/mattn/go-sqlite3"

	_ "github.com/biscuitsql/biscuitsql/internal/method/list"
)

// Some ORMs inline their literals, so that every search is new text.
func TestPlanCacheStaysBounded(t *testing.T) {
	conn, err := (&sqlite3.SQLiteDriver{}).Open(":memory:")
	if err != nil {
		t.Fatal(err)
	}
	sqlite, _ := conn.(*sqlite3.SQLiteConn)
	s, err := new(Pool).NewSession(sqlite)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = s.Close() }()
	run := func(text string) *Statement {
		st := s.Statement(text)
		if _, err := s.Exec(context.Background(), st, nil, Direct{sqlite, st.Text}); err != nil {
			t.Fatal(err)
		}
		return st
	}
	run("CREATE TABLE t (s)")
	run("CREATE INDEX i ON t USING biscuit (s)")
	const frequent = "SELECT s FROM t WHERE s LIKE 'a%'"
	kept := run(frequent).plan
	var plans []*preparedPlan
	for i := range 5 * maxCached {
		text := fmt.Sprintf("SELECT s FROM t INDEXED BY i WHERE s LIKE '%%%d%%'", i)
		plans = append(plans, run(text).plan)
		if run(frequent).plan != kept {
			t.Fatal("a statement in constant use was planned again")
		}
	}
	prepared := 0
	for _, p := range plans {
		if v := p.rewrites[1]; v == nil {
			t.Fatalf("%s did not use the index", p.Written)
		} else if v.idle != nil {
			prepared++
		}
	}
	if len(s.statements) > maxCached || prepared > maxCached {
		t.Errorf("%d statements are cached and %d prepared; want at most %d", len(s.statements), prepared, maxCached)
	}
}

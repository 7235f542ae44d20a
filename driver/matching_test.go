package driver_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// openSearchable makes t(id, u, s) with the index i on s, and a row for each value.
func openSearchable(t *testing.T, options string, values ...any) *twin.DB {
	t.Helper()
	db := twin.Open(t, options)
	db.Ours.SetMaxOpenConns(1)
	db.Plain.SetMaxOpenConns(1)
	twin.Exec(t, db.Ours, "CREATE TABLE t (id INTEGER PRIMARY KEY, u TEXT UNIQUE, s TEXT)")
	for i, v := range values {
		twin.Exec(t, db.Ours, "INSERT INTO t VALUES (?, ?, ?)", i+1, fmt.Sprint("u", i+1), v)
	}
	twin.Exec(t, db.Ours, "CREATE INDEX i ON t USING biscuit (s)")
	return db
}

// sameThroughIndex is Same for a statement that the index i must answer.
func sameThroughIndex(db *twin.DB, query string, args ...any) twin.Answer {
	db.T.Helper()
	before := searchesOfIndex(db.T, db.Ours, "i")
	answer := db.Same(query, args...)
	if searchesOfIndex(db.T, db.Ours, "i") == before {
		db.T.Errorf("%.200s did not use the index", query)
	}
	return answer
}

// wantPrinted compares the rows of an answer as fmt prints them.
func wantPrinted(t *testing.T, what string, got twin.Answer, want string) {
	t.Helper()
	if got.Err != nil || fmt.Sprint(got.Rows) != want {
		t.Errorf("%s: got %v, error %v; want %s", what, got.Rows, got.Err, want)
	}
}

func TestMatchingCases(t *testing.T) {
	db := openSearchable(t, "", "")
	for _, c := range []struct{ value, condition, want string }{
		{`'café'`, `s LIKE 'caf_'`, "1"},
		{`'café'`, `s LIKE 'CAFÉ'`, "0"},
		{`'aba'`, `s LIKE 'ab%ba'`, "0"},
		{`'ab'`, `s LIKE '%ab%ab%'`, "0"},
		{`'中'`, `s LIKE '%䭸%'`, "0"},
		{`'大雨です'`, `s LIKE '%雨%'`, "1"},
		{`'a\b'`, `s LIKE 'a\b'`, "1"},
		{`'aXb'`, `s LIKE 'a\_b' ESCAPE '\'`, "0"},
		{`'a'`, `s LIKE 'a\' ESCAPE '\'`, "0"},
		{`NULL`, `s NOT LIKE '%a%'`, "<nil>"},
		{`12345`, `s LIKE '%234%'`, "1"},
		{`concat('a', char(0), 'b')`, `s LIKE '%b%'`, "0"},
		{`'Passcode'`, `s GLOB '*pass*'`, "0"},
		{`'a]'`, `s GLOB '?[]x]'`, "1"},
		{`'Тест'`, `lower(s) LIKE '%тест%'`, "0"},
		{`x'616263'`, `s LIKE '_b_'`, "1"},
		{`1.50`, `s LIKE '%.5'`, "1"},
		{`CAST(x'61ff62' AS TEXT)`, `s LIKE 'a_b'`, "1"},
		{`'a'`, `s LIKE 'a' ESCAPE NULL`, "<nil>"},
		{`'Тест'`, `s ILIKE 'тест'`, "1"},
		{`'İnşaat'`, `s ILIKE '_nşaat'`, "1"},
		{`'İnşaat'`, `s ILIKE 'inş%'`, "1"},
		{`'abc'`, `s ILIKE 'a％'`, "0"},
		{`'Straße'`, `s ILIKE 'STRASSE'`, "1"},
		{`'Straße'`, `s ILIKE 'stra_e'`, "1"},
		{`'Straße'`, `s ILIKE 'stras%'`, "1"},
		{`'Straße'`, `s ILIKE 'stra__e'`, "0"},
		{`'café'`, `s ILIKE 'CAFE'`, "0"},
	} {
		twin.Exec(t, db.Ours, "UPDATE t SET s = "+c.value)
		what, before := c.value+": "+c.condition, searchesOfIndex(t, db.Ours, "i")
		wantPrinted(t, what, twin.Ask(db.Ours, "SELECT "+c.condition+" FROM t"), "[["+c.want+"]]")
		wantPrinted(t, what, twin.Ask(db.Ours, "SELECT CASE WHEN (SELECT count(*) FROM t INDEXED BY i WHERE "+c.condition+
			") THEN 1 WHEN (SELECT count(*) FROM t INDEXED BY i WHERE NOT "+c.condition+") THEN 0 END"), "[["+c.want+"]]")
		if searchesOfIndex(t, db.Ours, "i") != before+2 {
			t.Errorf("%s did not use the index", what)
		}
	}
}

func TestNegationLeavesNullOut(t *testing.T) {
	db := openSearchable(t, "", "a1", "a3", "b1", nil)
	for condition, want := range map[string]string{
		"s LIKE '%a%' AND s NOT LIKE '%3%'":                         "[[a1]]",
		"NOT (s LIKE 'a%' OR s LIKE '%3')":                          "[[b1]]",
		"((s LIKE 'a%' OR s LIKE 'b%') AND s LIKE '%1') OR s = 'z'": "[[a1] [b1]]",
	} {
		wantPrinted(t, condition, sameThroughIndex(db, "SELECT s FROM t INDEXED BY i WHERE "+condition), want)
	}
}

func TestVeryLongValuesAndPatterns(t *testing.T) {
	db := openSearchable(t, "", strings.Repeat("hay ", 10<<18)+"needle", strings.Repeat("a", 5000), "needles")
	for pattern, want := range map[string]string{
		"%needle": "[[1]]", "%needle%": "[[1] [3]]", "%y n_edle": "[[1]]", "%a%a%a%a%a%a%a%a%b": "[]",
		strings.Repeat("_", 5000): "[[2]]", strings.Repeat("a", 50_000): "[]",
	} {
		wantPrinted(t, pattern[:7], sameThroughIndex(db, "SELECT id FROM t INDEXED BY i WHERE s LIKE ?", pattern), want)
	}
}

func TestBadPatternsGiveSQLitesErrors(t *testing.T) {
	db := openSearchable(t, "", "a")
	for _, args := range [][]any{{strings.Repeat("a", 50_001), `\`}, {"a", "xx"}, {"a", ""}, {nil, "xx"}} {
		want := db.Same("SELECT id FROM t INDEXED BY i WHERE s LIKE ? ESCAPE ?", args...).Err
		got := twin.Ask(db.Ours, "SELECT id FROM t INDEXED BY i WHERE s ILIKE ? ESCAPE ?", args...).Err
		if want == nil || got != want { //nolint:errorlint // The error must not be wrapped.
			t.Errorf("%.20q: ILIKE gives %#v, and LIKE %#v", args, got, want)
		}
	}
}

func TestStatementsOfORMsUseTheIndex(t *testing.T) {
	db := openSearchable(t, "")
	twin.Exec(t, db.Ours, `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 130000)
		INSERT INTO t SELECT i, i, iif(i <= 40000, 'Many', 'row ' || i) FROM n;
		DROP INDEX i; CREATE INDEX i ON t USING biscuit (s, u)`)
	for _, c := range []struct {
		query string
		args  []any
		rows  int
	}{
		{"-- name: Search :many\n" + `SELECT id FROM t WHERE "s" LIKE '%' || ?1 || '%' OR u LIKE '%' || ?1 || '%'`, []any{"77777"}, 1},
		{"SELECT `t`.`id` FROM `t` WHERE LOWER(`t`.`s`) LIKE ? ESCAPE ?", []any{"%w 77777%", `\`}, 1},
		{"SELECT * FROM `t` WHERE `s` LIKE ? ORDER BY `t`.`id` LIMIT 1", []any{"%7777%"}, 1},
		{`SELECT "t"."id" FROM "t" AS "t" WHERE (s LIKE '%77777%')`, nil, 1},
		{"SELECT id FROM t WHERE s LIKE '%many%'", nil, 40000},
	} {
		if plan := twin.Plan(t, db.Ours, c.query, c.args...); !strings.Contains(plan, "USING BISCUIT INDEX i") {
			t.Errorf("%s has the plan\n%s", c.query, plan)
		}
		if got := sameThroughIndex(db, c.query, c.args...); len(got.Rows) != c.rows {
			t.Errorf("%s gives %d rows, want %d", c.query, len(got.Rows), c.rows)
		}
	}
}

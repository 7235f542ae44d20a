package driver_test

import (
	"context"
	"database/sql"
	"strings"
	"testing"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

func execOnBothDrivers(db *twin.DB, script string) {
	db.T.Helper()
	twin.Exec(db.T, db.Ours, script)
	twin.Exec(db.T, db.Plain, script)
}

// withSQLiteConn calls use with the connection under a pool that has just one.
func withSQLiteConn(t *testing.T, pool *sql.DB, use func(*sqlite3.SQLiteConn) error) {
	t.Helper()
	conn, err := pool.Conn(context.Background())
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = conn.Close() }()
	err = conn.Raw(func(raw any) error { return use(sqliteConnOf(raw)) })
	if err != nil {
		t.Fatal(err)
	}
}

func TestLookalikesKeepTheirMeaning(t *testing.T) {
	db := openSearchable(t, "", "a1", "xa", "b", nil, "B")
	twin.Exec(t, db.Ours, `CREATE TABLE other (id INTEGER PRIMARY KEY, s TEXT); INSERT INTO other VALUES (1, 'b'), (3, 'a'), (9, 'a');
		CREATE VIEW keys AS SELECT rowid, s FROM t; CREATE VIEW every AS SELECT * FROM t;
		CREATE TABLE odd (false); INSERT INTO odd VALUES ('b')`)
	execOnBothDrivers(db, "ATTACH ':memory:' AS aux; CREATE TABLE aux.t (id, s); INSERT INTO aux.t VALUES (1, 'zz'), (2, 'b')")
	for _, query := range []string{
		"SELECT id FROM t WHERE s LIKE '%a%' = 0",
		"SELECT id FROM t WHERE u || s LIKE 'u2x%'",
		"SELECT id FROM t WHERE s LIKE 'b' || 'x' < 1 OR id = 1",
		"SELECT id FROM t WHERE id BETWEEN 0 AND s LIKE '1'",
		"SELECT id FROM t WHERE 0 = NOT s LIKE 'b'",
		"SELECT id FROM t WHERE s LIKE 'b' /*! AND 0 */",
		"SELECT id, s LIKE '%a%' FROM t",
		"SELECT t.id, o.id FROM t LEFT JOIN other o ON o.id = t.id AND t.s LIKE '%a%'",
		"SELECT t.id, o.id FROM other o LEFT JOIN t ON o.id = t.id AND t.s LIKE '%a%'",
		"SELECT t.id, o.id FROM other o LEFT JOIN t ON o.id = t.id WHERE t.s LIKE '%a%' OR t.s IS NULL",
		"SELECT id FROM t FULL JOIN other USING (id, s) WHERE s LIKE 'a'",
		"SELECT * FROM (SELECT * FROM t FULL JOIN other USING (s)) WHERE s LIKE 'a'",
		"SELECT o.id, t.id FROM other o LEFT JOIN t INDEXED BY i ON t.id = o.id AND t.s LIKE 'a%'",
		"SELECT id FROM t NATURAL RIGHT JOIN other WHERE s LIKE 'a'",
		"WITH t AS (SELECT * FROM other) SELECT id FROM t WHERE s LIKE 'a'",
		"SELECT id FROM other AS t WHERE t.s LIKE 'a'",
		"SELECT id FROM (SELECT id, u AS s FROM t) t WHERE s LIKE 'u%'",
		"SELECT u AS s FROM t WHERE s LIKE 'b'",
		"SELECT id FROM aux.t WHERE s LIKE 'z%'",
		"SELECT id, (SELECT count(*) FROM main.t WHERE aux.t.s LIKE 'z%') FROM aux.t",
		"SELECT id, (SELECT max(id) FROM keys WHERE s LIKE 'b') FROM other",
		"SELECT (SELECT count(*) FROM every) FROM t INDEXED BY i WHERE s LIKE 'b'",
		"SELECT id, 'b' AS true FROM t WHERE s LIKE true",
		"SELECT id FROM t INDEXED BY i, odd WHERE s LIKE false AND s LIKE '_'",
		`SELECT "_biscuit_id" FROM t WHERE s LIKE 'b'`,
	} {
		if answer := db.Same(query); len(answer.Rows) == 0 {
			t.Errorf("%s proves nothing: %v", query, answer)
		}
	}
	sameThroughIndex(db, "SELECT id FROM t WHERE s LIKE 'b'")
	execOnBothDrivers(db, "CREATE TEMP TABLE t AS SELECT * FROM other")
	wantPrinted(t, "the temporary table", db.Same("SELECT id FROM t WHERE s LIKE 'b'"), "[[1]]")
	wantPrinted(t, "the table behind it", sameThroughIndex(db, "SELECT id FROM main.t WHERE main.t.s LIKE 'b'"), "[[3] [5]]")
}

func TestRewrittenStatementsKeepTheirMeaning(t *testing.T) {
	db := openSearchable(t, "", "b3", "b1", "b2", "b1", "c", "b2")
	twin.Exec(t, db.Ours, `ALTER TABLE t ADD k; UPDATE t SET k = id % 2; CREATE INDEX by_k ON t (k);
		CREATE TABLE w (id PRIMARY KEY, s, k) WITHOUT ROWID; INSERT INTO w SELECT id, s, k FROM t;
		CREATE INDEX w_k ON w (k); CREATE INDEX j ON w USING biscuit (s)`)
	for _, query := range []string{
		"SELECT count( * ) FROM @ s LIKE 'b%'",
		"SELECT *, id AS s FROM @ s LIKE 'b%' ORDER BY s",
		"SELECT id FROM @ s LIKE 'b%' ORDER BY k DESC LIMIT 2",
		"SELECT s, id FROM @ s LIKE 'b%' ORDER BY s DESC",
		"SELECT id FROM @ s LIKE 'b%' AND k IN (1, 0) LIMIT 3",
		"SELECT id FROM @ s LIKE 'b%' AND k = 1 WINDOW unused AS ()",
		"SELECT DISTINCT s FROM @ s LIKE 'b%' ORDER BY id DESC",
		"SELECT id, count(*) OVER () FROM @ s LIKE 'b%' AND k IN (0, 1)",
		"SELECT group_concat(id) FROM @ s LIKE 'b%' AND k IN (0, 1)",
	} {
		sameThroughIndex(db, strings.Replace(query, "@", "t INDEXED BY i WHERE", 1))
		query = strings.Replace(query, "@", "w INDEXED BY j WHERE", 1)
		if db.Same(query); !twin.UsesIndex(twin.Plan(t, db.Ours, query)) {
			t.Errorf("%s did not use the index", query)
		}
	}
	twin.Exec(t, db.Ours, "CREATE INDEX values_of_k ON t USING bitmap (k); DROP INDEX by_k; CREATE INDEX by_k ON t (k DESC)")
	sameThroughIndex(db, "SELECT k, count(*) FROM t INDEXED BY i GROUP BY k")
	sameThroughIndex(db, "SELECT k, sum(id) FROM t INDEXED BY i WHERE s LIKE 'b%' GROUP BY k LIMIT 1")
	sameThroughIndex(db, "SELECT rowid, oid, _rowid_, t.* FROM t INDEXED BY i WHERE s LIKE 'b%'")
	sameThroughIndex(db, `SELECT * FROM (SELECT a.s AS x, c.s AS y FROM t a INDEXED BY i JOIN t c INDEXED BY i ON a.s LIKE 'b%')
		WHERE x LIKE '%3' AND y LIKE 'c'`)
}

func TestUnusualTablesKeepTheirMeaning(t *testing.T) {
	for _, definition := range []string{
		"(k INTEGER PRIMARY KEY DESC, s, v)",
		"(k TEXT COLLATE NOCASE PRIMARY KEY, s, v REAL) WITHOUT ROWID",
		"(k REAL, s TEXT, v, PRIMARY KEY (s COLLATE NOCASE DESC, k)) WITHOUT ROWID",
		"(k INT, s ANY, v ANY) STRICT",
		"(k, s, rowid DEFAULT 1, oid DEFAULT 1, v TEXT AS (k % 2))",
		"(k, s, v REAL AS (k % 2 || '') STORED)",
		"(k, s, _biscuit_id DEFAULT 2, v DEFAULT '1')",
		"(k, s); ALTER TABLE t ADD v INTEGER DEFAULT '1'",
	} {
		t.Run(definition, func(t *testing.T) {
			db := twin.Open(t, "")
			twin.Exec(t, db.Ours, "CREATE TABLE t "+definition+`; INSERT INTO t (k, s) VALUES (3, 'ab'), (1, 'Ac'), (2, 'b'), (4, 12);
				CREATE INDEX i ON t USING biscuit (s); CREATE INDEX j ON t USING bitmap (k, v, likely(k))`)
			for _, query := range []string{
				"SELECT * FROM t WHERE s LIKE 'a%'",
				"SELECT k FROM t WHERE s LIKE 'a%' ORDER BY k DESC",
				"SELECT k FROM t WHERE s = '12' OR s = 'ac' OR v = 1 OR v = '0'",
				"SELECT k FROM t WHERE likely(k) = '3' OR k IN ('1', 2.0)",
				"SELECT count(*) FROM t WHERE v",
			} {
				db.Same(query)
			}
			if searchesOfIndex(t, db.Ours, "i") == 0 || searchesOfIndex(t, db.Ours, "j") == 0 {
				t.Error("an index was not used")
			}
		})
	}
}

func TestCaseSensitiveLikeChangesInMidConnection(t *testing.T) {
	db := openSearchable(t, "", "abc", "ABC")
	for _, c := range []struct{ setting, want string }{{"OFF", "[[1] [2]]"}, {"ON", "[[1]]"}, {"OFF", "[[1] [2]]"}} {
		execOnBothDrivers(db, "PRAGMA case_sensitive_like = "+c.setting)
		wantPrinted(t, c.setting, sameThroughIndex(db, "SELECT id FROM t WHERE s LIKE 'a%'"), c.want)
	}
}

func TestApplicationsOwnFunctionsAreCalled(t *testing.T) {
	equal := func(a, b string) bool { return a == b }
	for _, c := range []struct {
		name      string
		function  any
		condition string
	}{
		{"like", equal, "s LIKE 'a%'"},
		{"glob", equal, "s GLOB 'a*'"},
		{"lower", strings.ToLower, "lower(s) LIKE 'тест'"},
		{"trim", strings.ToUpper, "s LIKE trim('тест')"},
	} {
		db := openSearchable(t, "", "abc", "a%", "a*", "Тест", "ТЕСТ")
		query := "SELECT id FROM t WHERE " + c.condition
		before := sameThroughIndex(db, query)
		for _, pool := range []*sql.DB{db.Ours, db.Plain} {
			withSQLiteConn(t, pool, func(conn *sqlite3.SQLiteConn) error { return conn.RegisterFunc(c.name, c.function, true) })
		}
		if db.Same(query).Equal(before) {
			t.Errorf("replacing %s() changed nothing", c.name)
		}
	}
}

func TestBitmapsFollowAffinityAndCollation(t *testing.T) {
	db := twin.Open(t, "")
	twin.Exec(t, db.Ours, `CREATE TABLE t (n INTEGER, r REAL, s TEXT, c TEXT COLLATE NOCASE, p TEXT COLLATE RTRIM, x, d NUMERIC)`)
	values := []string{"1", "'1'", "1.0", "'1.0'", "' 1'", "1.5", "0", "-0.0", "'a'", "'A'", "'a '", "''", "x'31'", "NULL", "9007199254740992", "1e100", "TRUE"}
	for _, v := range values {
		twin.Exec(t, db.Ours, "INSERT INTO t VALUES ("+v+strings.Repeat(", "+v, 6)+")")
	}
	twin.Exec(t, db.Ours, "CREATE INDEX i ON t USING bitmap (n, r, s, c, p, x, d)")
	searches := 0
	for _, column := range strings.Fields("n r s c p x d") {
		conditions := []string{"@", "NOT @", "@ NOT IN (1, NULL)", "@ NOT IN ()", "@ IS NOT FALSE", "@ NOTNULL"}
		for _, v := range values {
			conditions = append(conditions, "@ = "+v, v+" <> @", "@ IS NOT "+v, "@ IN (2, "+v+")")
		}
		for _, condition := range conditions {
			db.Same("SELECT rowid FROM t INDEXED BY i WHERE " + strings.Replace(condition, "@", column, 1))
		}
		db.Same("SELECT " + column + ", count(*) FROM t INDEXED BY i GROUP BY 1")
		searches += 2 * (len(conditions) + 1) // Same runs a text twice.
	}
	if n := searchesOfIndex(t, db.Ours, "i"); n != searches {
		t.Errorf("the index answered %d of %d searches", n, searches)
	}
}

func TestTwoPathsShareAClause(t *testing.T) {
	db := openSearchable(t, "", "ab", "ba", "abc")
	db.Same("SELECT a.id, b.id FROM t a INDEXED BY i JOIN t b INDEXED BY i ON b.id >= a.id WHERE b.s || 'x' LIKE ? AND a.s LIKE ? ORDER BY 1, 2", "ab%", "%b%")
}

func TestTiesAreThoseOfSQLitesWalk(t *testing.T) {
	db := twin.Open(t, "")
	twin.Exec(t, db.Ours, `CREATE TABLE t (id INTEGER PRIMARY KEY, k INT, s TEXT); CREATE INDEX t_k ON t (k);
		CREATE TABLE w (id INT PRIMARY KEY, s TEXT) WITHOUT ROWID;
		INSERT INTO t VALUES (1, 5, 'a'), (2, 5, 'a'), (3, 4, 'a'); INSERT INTO w SELECT id, s FROM t;
		CREATE INDEX i ON t USING biscuit (s); CREATE INDEX j ON w USING biscuit (s)`)
	db.Same("SELECT max(k), id FROM t INDEXED BY i WHERE s LIKE 'a'")
	db.Same("SELECT id, count(*) AS n FROM w INDEXED BY j WHERE s LIKE 'a' GROUP BY 1 ORDER BY n DESC")
}

func TestStatementThatEndsTooSoonGivesSQLitesError(t *testing.T) {
	db := openSearchable(t, "", "a")
	for _, lead := range []string{"", "EXPLAIN QUERY PLAN "} {
		for _, end := range []string{"", ";", " ; ", "; -- end"} {
			db.Same(lead+"SELECT * FROM (SELECT DISTINCT s FROM t) WHERE s LIKE ? *"+end, "a")
		}
	}
}

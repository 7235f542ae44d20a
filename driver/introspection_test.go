package driver_test

import (
	"database/sql"
	"fmt"
	"testing"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/driver"
	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

func TestBiscuitIndexesDescribesEachIndex(t *testing.T) {
	db := openTrackedAs(t, "", trackedTable+fillTracked(100))
	wantFirstColumn(t, db.Ours, `SELECT count(*) FROM biscuit_indexes`, "0")
	db.ours(`CREATE INDEX i ON t USING biscuit (s, lower(u)); CREATE INDEX j ON t USING bitmap (u) WHERE id > 1;
		INSERT INTO t (s) VALUES ('new'); UPDATE t SET s = 'x' WHERE id < 3; DELETE FROM t WHERE id BETWEEN 10 AND 12`)
	wantFirstColumn(t, db.Ours, `SELECT name FROM pragma_table_info('biscuit_indexes')`,
		"name,table_name,method,columns,state,rows,tombstones,memory_bytes,disk_bytes,inserts,updates,deletes,sql")
	wantFirstColumn(t, db.Ours, `SELECT concat_ws('|', name, table_name, method, columns, state, rows, tombstones,
		memory_bytes > 0, disk_bytes > 0, inserts, updates, deletes) FROM biscuit_indexes`,
		"i|t|biscuit|s, lower(u)|ready|98|5|1|1|1|2|3,j|t|bitmap|u|ready|98|5|1|1|1|2|3")
	wantFirstColumn(t, db.Ours, `SELECT memory_bytes = biscuit_index_memory_size(name)
		AND memory_bytes = biscuit_index_stats(name) ->> 'memory_bytes' FROM biscuit_indexes`, "1,1")
	wantFirstColumn(t, db.Ours, `SELECT biscuit_index_stats('J') ->> 'where'`, "id > 1")
}

func TestStatsCountSearches(t *testing.T) {
	db := openTracked(t, "")
	db.Same(`SELECT id FROM t INDEXED BY i WHERE s LIKE ?`, "%older")
	db.Same(`SELECT id FROM t NOT INDEXED WHERE s LIKE ?`, "%older")
	if got := trackedStatsOf(t, db.Ours).Searches; got != 1 {
		t.Errorf("%d searches, want 1", got)
	}
}

func TestVersionAndBuildInfoAgree(t *testing.T) {
	wantFirstColumn(t, twin.Open(t, "").Ours, `SELECT biscuit_version() GLOB '[0-9]*.*.*' AND info ->> 'version' = biscuit_version()
		AND info ->> 'sqlite' = sqlite_version() AND info ->> 'format' = '2' FROM (SELECT biscuit_build_info() AS info)`, "1")
}

func TestIntrospectionNamesAnUnknownIndex(t *testing.T) {
	db := openTracked(t, "")
	for _, function := range []string{"biscuit_index_stats", "biscuit_index_memory_size", "biscuit_check"} {
		wantDDLError(t, db.Ours, "SELECT "+function+"('j')", "no such index: j")
	}
}

func TestCheckFindsWhatEscapedTheLog(t *testing.T) {
	for write, want := range map[string]string{
		`UPDATE t SET s = 'new' WHERE id = 2`: "row 2 has another value in the index",
		`INSERT INTO t (s) VALUES ('new')`:    "row 4 is missing from the index",
		`DELETE FROM t WHERE id = 2`:          "the index has 3 rows and the table 2",
	} {
		db := openTracked(t, "")
		db.plain(fmt.Sprintf("%s; DELETE FROM %s WHERE seq > 1", write, db.helper("log")))
		wantFirstColumn(t, db.Ours, `SELECT biscuit_check('i')`, want)
		db.ours(`REINDEX i`)
		db.inStep()
	}
}

func TestStateSaysWhenChangesMayEscape(t *testing.T) {
	db := openTracked(t, "")
	db.plain(`DROP TRIGGER ` + db.helper("delete"))
	awaitIndexState(t, db.Ours, "i", "needs repair")
	db.ours(`DELETE FROM t WHERE id = 1`)
	db.inStep()
}

func TestStateSaysWhenAFunctionIsReplaced(t *testing.T) {
	db := openTrackedAs(t, "", trackedTable+trackedRows+`CREATE INDEX i ON t USING biscuit (lower(s))`)
	pool := sql.OpenDB(&driver.Connector{DSN: db.Path, ConnectHook: func(conn *sqlite3.SQLiteConn) error {
		return conn.RegisterFunc("lower", func(string) string { return "new" }, true)
	}})
	defer func() { _ = pool.Close() }()
	wantFirstColumn(t, pool, `SELECT state LIKE 'failed: %lower()%' FROM biscuit_indexes`, "1")
	wantFirstColumn(t, pool, `SELECT count(*) FROM t WHERE lower(s) LIKE '%new%'`, "3")
}

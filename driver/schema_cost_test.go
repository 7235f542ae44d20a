package driver_test

import (
	"fmt"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// openManyTables returns a file with t and i, and other tables t1, t2, … that have indexes too.
func openManyTables(t *testing.T) tracked {
	db := openTracked(t, "")
	for n := 1; n <= 5; n++ {
		db.ours(fmt.Sprintf(`CREATE TABLE t%[1]d (id INTEGER PRIMARY KEY, s TEXT); CREATE INDEX i%[1]d ON t%[1]d USING biscuit (s)`, n))
	}
	return db
}

func TestChangeOfSchemaLeavesOtherTablesAlone(t *testing.T) {
	db := openManyTables(t)
	db.ours(`INSERT INTO t (s) VALUES ('new')`)
	const stored = `SELECT epoch || ' ' || definition FROM _biscuit_catalog WHERE definition ->> 'table' = 't'`
	before := firstColumnOf(t, db.Plain, stored)
	for _, step := range []struct {
		run    func(string, ...any)
		script string
	}{
		{db.ours, `CREATE TABLE a (s); CREATE INDEX ON a USING bitmap (s); REINDEX i1; DROP INDEX i2`},
		{db.ours, `ALTER TABLE t3 RENAME s TO z; ALTER TABLE t4 RENAME TO renamed; DROP TABLE t5`},
		{db.plain, `CREATE TABLE b (s UNIQUE); CREATE INDEX on_b ON b (s); CREATE VIEW v AS SELECT 1`},
		{db.ours, `INSERT INTO b VALUES (1); CREATE TABLE c (s)`},
		{db.ours, `VACUUM`},
	} {
		step.run(step.script)
		db.inStep()
		// An index that has been built again has seen no insert.
		if trackedStatsOf(t, db.Ours).Inserts != 1 || firstColumnOf(t, db.Plain, stored) != before {
			t.Fatalf("%s: the index of another table was built again", step.script)
		}
	}
	wantFirstColumn(t, db.Ours, `SELECT table_name || '.' || columns FROM biscuit_indexes ORDER BY 1`, "a.s,renamed.s,t.s,t1.s,t3.z")
}

// The triggers are as they were, and as many objects are new as if nothing else had happened.
func TestCreationsDoNotHideAMissedWrite(t *testing.T) {
	db := openTracked(t, "")
	db.inStep()
	name := db.helper("insert")
	trigger := firstColumnOf(t, db.Plain, `SELECT sql FROM sqlite_schema WHERE name = ?`, name)
	db.plain(`DROP TRIGGER ` + name + `; INSERT INTO t (s) VALUES ('new');` + trigger + `; CREATE TABLE a (s); CREATE TABLE b (s)`)
	db.scansRight()
	db.ours(`INSERT INTO a VALUES (1)`)
	wantTracked(t, db.Ours, "new", "new")
}

func TestLogStaysShortInATableThatNoStatementNames(t *testing.T) {
	const rows = 5000
	db := openManyTables(t)
	db.ours(`CREATE TABLE inbox (s); CREATE TRIGGER forward AFTER INSERT ON inbox BEGIN INSERT INTO t (s) VALUES (new.s); END`)
	db.reopen("")
	db.ours(`WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ?) INSERT INTO inbox SELECT 'new ' || i FROM n`, rows)
	db.reopen("")
	log := firstColumnOf(t, db.Plain, `SELECT format('_biscuit_%x_log', id) FROM _biscuit_catalog WHERE definition ->> 'table' = 't'`)
	if n := db.number(`SELECT count(*) FROM ` + log); n >= rows {
		t.Errorf("the log has %d rows", n)
	}
	db.inStep()
}

func TestIdleConnectionKeepsIndexesLoaded(t *testing.T) {
	db := openManyTables(t)
	db.reopen("")
	idle := holdConn(t, db.Ours)
	wantFirstColumn(t, idle, `SELECT count(s) FROM t1 WHERE id = 1`, "0")

	other := twin.Connect(t, "biscuit", db.Path)
	wantFirstColumn(t, other, `SELECT count(*) FROM t INDEXED BY i WHERE s LIKE 'old%'`, "2")
	if err := other.Close(); err != nil {
		t.Fatal(err)
	}
	if trackedStatsOf(t, idle).Searches != 1 {
		t.Error("the index was freed with the connection that had searched it")
	}
}

// A connection that has loaded the catalog would keep the index, as above.
func TestLookUpByKeyLoadsNoCatalog(t *testing.T) {
	db := openManyTables(t)
	db.reopen("")
	idle := holdConn(t, db.Ours)
	wantFirstColumn(t, idle, `SELECT id FROM t WHERE id = 1`, "1")

	other := twin.Connect(t, "biscuit", db.Path)
	wantFirstColumn(t, other, `SELECT count(*) FROM t INDEXED BY i WHERE s LIKE 'old%'`, "2")
	if err := other.Close(); err != nil {
		t.Fatal(err)
	}
	if trackedStatsOf(t, idle).Searches != 0 {
		t.Error("the look-up opened the file's indexes")
	}
}

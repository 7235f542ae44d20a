package visibility_test

import (
	"fmt"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

func TestNewIndexLeavesItsNeighbourAlone(t *testing.T) {
	for _, table := range []string{keyed, withoutRowid} {
		db := open(t, table, rows)
		a := db.index(t, "counted", "a")
		db.plain(`DELETE FROM t WHERE id % 100 = 0`)
		db.reopen("")
		db.index(t, "counted", "b")
		db.search("b")
		wantWork(t, "the neighbour loaded", &a.loaded, 0)
		db.reopen("")
		db.search("a")
		wantWork(t, "the neighbour built", &a.added, 0)
	}
}

func TestDroppedIndexLeavesItsNeighbourAndNothingElse(t *testing.T) {
	db := open(t, keyed, rows)
	a := db.index(t, "counted", "a")
	stored := `SELECT sum(length(data)) FROM ` + db.helper("store")
	before := db.value(stored)
	db.ours(`CREATE INDEX on_s ON t USING biscuit (s); DROP INDEX on_s`)
	db.want(stored, before)
	db.search("a")
	wantWork(t, "the neighbour loaded", &a.loaded, 0)
	wantWork(t, "the neighbour built", &a.added, 0)
}

func TestReindexBuildsOnlyTheIndexThatItNames(t *testing.T) {
	db := open(t, keyed, rows)
	a, b := db.index(t, "counted", "a"), db.index(t, "counted", "b")
	db.reopen("")
	db.ours(`REINDEX on_b`)
	wantWork(t, "the index built", &b.added, rows)
	db.reopen("")
	db.search("a")
	wantWork(t, "the neighbour built", &a.added, 0)
}

func TestReindexFindsRowsThatEscapedTheLog(t *testing.T) {
	db := open(t, keyed, rows)
	a := db.index(t, "counted", "a")
	db.index(t, "counted", "b")
	db.plain(insert(rows+1, rows+10) + `; DELETE FROM t WHERE id = 3; DELETE FROM ` + db.helper("log") + ` WHERE seq > 1`)
	db.ours(`REINDEX on_b`)
	db.search("a")
	db.search("b")
	wantWork(t, "the neighbour built", &a.added, 10)
}

func TestIndexesLoadOneByOne(t *testing.T) {
	db := open(t, keyed, rows)
	a, b := db.index(t, "counted", "a"), db.index(t, "counted", "b")
	db.reopen("")
	db.search("a")
	wantWork(t, "the searched index loaded", &a.loaded, rows)
	wantWork(t, "the other loaded", &b.loaded, 0)

	// To the loaded index these rows look the same as before.
	db.plain(`UPDATE t SET b = 3 WHERE id <= 2`)
	db.search("a")
	db.search("b")
	wantWork(t, "the first loaded again", &a.loaded, 0)
	wantWork(t, "the other loaded", &b.loaded, rows)
	wantWork(t, "the other built", &b.added, 2)
}

func TestDamagedColumnCostsOnlyItself(t *testing.T) {
	db := open(t, keyed, rows)
	a := db.index(t, "counted", "a")
	store := db.helper("store")
	before := db.value(`SELECT group_concat(part) FROM ` + store)
	b := db.index(t, "counted", "b")
	db.reopen("")
	db.plain(`UPDATE ` + store + ` SET data = zeroblob(length(data)) WHERE part NOT IN (` + before + `)`)
	for _, built := range []int64{rows, 0} {
		db.search("a")
		db.search("b")
		wantWork(t, "the damaged index built", &b.added, built)
		db.ours(`DELETE FROM t WHERE 0`) // A write stores it.
		db.reopen("")
	}
	wantWork(t, "the neighbour built", &a.added, 0)
}

func TestFailingIndexTakesNoNeighbourAlong(t *testing.T) {
	db := open(t, keyed, rows)
	a := db.index(t, "counted", "a")
	db.ours(`CREATE INDEX on_abs ON t USING bitmap (abs(b))`)
	db.plain(`INSERT INTO t VALUES (0, 3, -9223372036854775808, '')`)
	for range 2 { // while both are loaded, and from the checkpoint
		db.wantError(`SELECT biscuit_check('on_abs')`, "integer overflow")
		db.search("a")
		db.want(`SELECT group_concat(state ORDER BY name) FROM biscuit_indexes`, "ready,failed: integer overflow")
		wantWork(t, "the neighbour built", &a.added, 1)
		db.reopen("")
	}
	db.ours(`CREATE INDEX on_s ON t USING biscuit (s); DELETE FROM t WHERE id = 0`)
}

func TestIndexOverTheLimitTakesNoNeighbourAlong(t *testing.T) {
	const limit = "_biscuit_memory_limit=200KB"
	db := open(t, keyed, rows)
	db.ours(`UPDATE t SET s = hex(randomblob(50))`)
	db.reopen(limit)
	a := db.index(t, "counted", "a")
	db.ours(`CREATE INDEX on_s ON t USING biscuit (s)`)
	for range 2 { // when it is built, and with a checkpoint of it that is too large
		db.search("a")
		db.wantError(`SELECT biscuit_check('on_s')`, "over memory limit")
		db.want(`SELECT group_concat(state ORDER BY name) FROM biscuit_indexes`, "ready,over memory limit")
		db.reopen("")
		db.ours(`REINDEX on_s`)
		db.reopen(limit)
	}

	// The neighbour still gets its checkpoints.
	db.ours(`UPDATE t SET a = a + 1`)
	db.reopen(limit)
	a.added.Store(0)
	db.search("a")
	wantWork(t, "the neighbour built", &a.added, 0)
	db.reopen("")
}

func TestIndexThatOutgrowsTheLimitTakesNoNeighbourAlong(t *testing.T) {
	db := open(t, keyed, rows)
	db.reopen("_biscuit_memory_limit=600KB")
	db.index(t, "counted", "a")
	db.ours(`CREATE INDEX on_s ON t USING biscuit (s)`)
	db.check("on_s")
	db.plain(`UPDATE t SET s = hex(randomblob(200))`)
	db.wantError(`SELECT biscuit_check('on_s')`, "over memory limit")
	db.search("a")
	db.want(`SELECT group_concat(state ORDER BY name) FROM biscuit_indexes`, "ready,over memory limit")
}

func TestSegmentIsSplitForAColumnThatItCannotTakeWhole(t *testing.T) {
	db := open(t, keyed, rows)
	db.ours(`UPDATE t SET s = hex(randomblob(250))`)
	db.reopen("_biscuit_memory_limit=2800KB")
	a := db.index(t, "digest", "a")
	db.ours(`CREATE INDEX on_s ON t USING bitmap (s)`)
	db.check("on_s")
	db.check("on_a")
	db.want(`SELECT biscuit_index_stats('on_s') ->> 'segments' > 1`, "1")
	wantWork(t, "the neighbour built", &a.added, 0)
}

func TestAnotherProgramsChangeOfSchemaCostsNoBuild(t *testing.T) {
	changes := []string{`CREATE TABLE other (x)`, `CREATE TABLE other (x); DROP TABLE other`, `VACUUM`, `ALTER TABLE t ADD c`}
	for _, table := range []string{keyed, unkeyed, withoutRowid} {
		db := open(t, table, rows)
		a, b := db.index(t, "counted", "a"), db.index(t, "digest", "b")
		for i, change := range changes {
			if i%2 == 0 {
				db.reopen("")
			}
			db.plain(change + `; DROP TABLE IF EXISTS other`)
			db.search("a")
			db.ours(`DELETE FROM t WHERE 0`) // A write mends the catalog, and stores the indexes.
			db.reopen("")
			db.check("on_b")
			wantWork(t, fmt.Sprint(table, change, ": built"), &a.added, 0)
			wantWork(t, fmt.Sprint(table, change, ": built"), &b.added, 0)
			wantWork(t, fmt.Sprint(table, change, ": refined"), &b.refined, 0)
		}
	}
}

func TestReconcilingIndexesOnlyTheRowsThatDiffer(t *testing.T) {
	db := open(t, unkeyed, rows)
	a := db.index(t, "counted", "a")
	db.plain(`UPDATE t SET a = 9 WHERE id <= 5; DELETE FROM t WHERE id = 10;` + insert(rows+1, rows+3))
	db.plain(`DELETE FROM ` + db.helper("log") + ` WHERE seq < 5`)
	db.search("a")
	wantWork(t, "after the log was cut", &a.added, 8)

	db.plain(`VACUUM`) // This closes the gap, and so renumbers the later rows.
	db.search("a")
}

func TestWriteCostsOneLogRowForAllIndexes(t *testing.T) {
	db := open(t, keyed, 10)
	db.ours(`CREATE INDEX ON t USING bitmap (a); CREATE INDEX ON t USING bitmap (b); CREATE INDEX ON t USING biscuit (s)`)
	logged := `SELECT max(seq) - ` + db.value(`SELECT max(seq) FROM `+db.helper("log")) + ` FROM ` + db.helper("log")
	db.ours(`INSERT INTO t VALUES (11, 1, 1, 'x'); UPDATE t SET a = 9, b = 9, s = 'y' WHERE id = 1; DELETE FROM t WHERE id = 2`)
	db.want(logged, "3")
}

func TestRolledBackChangeOfIndexesCostsNoBuild(t *testing.T) {
	db := open(t, keyed, rows)
	a := db.index(t, "counted", "a")
	db.index(t, "counted", "b")
	db.ours(`BEGIN; DROP INDEX on_a; UPDATE t SET a = 3; CREATE INDEX on_s ON t USING biscuit (s); ROLLBACK`)
	db.search("a")
	twin.Check(t, db.Ours)
	wantWork(t, "the index built", &a.added, 0)
}

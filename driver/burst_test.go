package driver_test

import (
	"testing"
	"testing/synctest"
	"time"
)

// With this pause, load writes 400,000 rows a second.
const briefly = 10 * time.Millisecond

// load commits batches of 4,000 new rows with a pause after each, and returns the
// greatest length of the log. The clock of a synctest moves only in the pauses.
func load(db tracked, batches int, pause time.Duration) (longest int) {
	db.T.Helper()
	for range batches {
		db.ours(`WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 4000)
			INSERT INTO t (s) SELECT 'new ' || i FROM n`)
		longest = max(longest, db.number(`SELECT count(*) FROM `+db.helper("log")))
		time.Sleep(pause)
		synctest.Wait()
	}
	return longest
}

func hasCheckpoint(db tracked) bool {
	return db.number(`SELECT count(*) FROM `+db.helper("store")+` WHERE part = 0`) == 1
}

func TestBulkLoadIsIndexedWhenItEnds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		db := openTracked(t, "_journal=WAL")
		if longest := load(db, 15, briefly); longest > 21_000 || hasCheckpoint(db) {
			t.Errorf("the log reached %d rows; a checkpoint is kept: %t", longest, hasCheckpoint(db))
		}
		time.Sleep(time.Second)
		synctest.Wait()
		wantFirstColumn(t, db.Ours, `SELECT state FROM biscuit_indexes`, "ready")
		db.inStep()
		wantSoundCheckpoint(db)
	})
}

func TestClosingInABulkLoadLeavesACheckpoint(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		db := openTracked(t, "_journal=WAL")
		load(db, 15, briefly)
		wantSoundCheckpoint(db)
	})
}

func TestSearchesInABulkLoadAreRight(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		db := openTracked(t, "_journal=WAL")
		for _, batches := range []int{8, 1, 1, 8} {
			load(db, batches, briefly)
			db.Same(`SELECT count(*) FROM t WHERE s LIKE '%new 7%'`)
			db.Same(`SELECT count(*) FROM t INDEXED BY i WHERE s LIKE '%new 7%'`)
		}
	})
}

func TestSlowerWriterIsFollowed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		db := openTracked(t, "_journal=WAL")
		if longest := load(db, 15, time.Second); longest > 16_000 || !hasCheckpoint(db) {
			t.Errorf("the log reached %d rows; a checkpoint is kept: %t", longest, hasCheckpoint(db))
		}
	})
}

func TestSmallTableKeepsItsCheckpointInABurst(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		db := openTrackedAs(t, "_journal=WAL", trackedTable+fillTracked(backgroundRows)+trackedIndex)
		for round := range 15 {
			db.ours(`UPDATE t SET s = 'new ' || ?`, round)
			time.Sleep(briefly)
			if synctest.Wait(); !hasCheckpoint(db) {
				t.Fatalf("the checkpoint is dropped in round %d", round)
			}
		}
	})
}

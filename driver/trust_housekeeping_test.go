package driver_test

import (
	"context"
	"database/sql"
	"runtime"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// allocatedBy measures indexing, which cannot be done without memory.
func allocatedBy(work func()) int {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return int(after.TotalAlloc - before.TotalAlloc)
}

const bulkRows = 200_000

// The background is held at its connect hook, so any indexing is the statements' own.
func TestSmallWriteDoesNotIndexABulkUpdate(t *testing.T) {
	db := openTrackedAs(t, "_journal=WAL", todoTable(bulkRows)+trackedIndex)
	var held atomic.Bool
	release := make(chan struct{})
	conn := holdConn(t, openHooked(t, db, func(*sqlite3.SQLiteConn) error {
		if held.Load() {
			<-release
		}
		return nil
	}))
	awaitIndexState(t, conn, "i", "ready")
	indexBytes := trackedStatsOf(t, conn).Memory
	held.Store(true)
	twin.Exec(t, conn, `UPDATE t SET s = s || '.'`)
	for _, pause := range []time.Duration{0, 0, 600 * time.Millisecond, 0} {
		time.Sleep(pause) // A long one ends what counts as a bulk load.
		if bytes := allocatedBy(func() { twin.Exec(t, conn, `INSERT INTO t (s) VALUES ('todo')`) }); bytes > indexBytes/2 {
			t.Errorf("an insert allocated %d bytes, and the whole index has %d", bytes, indexBytes)
		}
	}
	close(release)
	logged := `SELECT count(*) FROM ` + db.helper("log")
	if !pollUntil(func() bool {
		twin.Exec(t, conn, `UPDATE t SET s = 'done' WHERE id = 1`)
		return db.number(logged) < bulkRows/10
	}) {
		t.Errorf("the log stays at %d rows", db.number(logged))
	}
	wantFirstColumn(t, conn, `SELECT count(*) FROM t INDEXED BY i WHERE s LIKE 'todo%'`, "20004")
}

// A database in memory has no background. Here the context ends in the commit itself.
func TestHousekeepingStopsWithItsContext(t *testing.T) {
	const rows = bulkRows / 4
	fill := counting(rows) + `INSERT INTO t (s) SELECT 'todo more ' || i FROM n`
	for name, write := range map[string]func(context.Context, *sql.Conn) error{
		"statement": func(ctx context.Context, conn *sql.Conn) error {
			_, err := conn.ExecContext(ctx, fill)
			return err
		},
		"COMMIT": func(ctx context.Context, conn *sql.Conn) error {
			_, err := conn.ExecContext(ctx, `BEGIN;`+fill+`; COMMIT`)
			return err
		},
		"RETURNING": func(ctx context.Context, conn *sql.Conn) error {
			return conn.QueryRowContext(ctx, fill+` RETURNING 1`).Scan(new(int))
		},
		"Tx": func(ctx context.Context, conn *sql.Conn) error {
			tx, err := conn.BeginTx(ctx, nil)
			if err == nil {
				_, err = tx.Exec(fill)
			}
			if err != nil {
				return err
			}
			return tx.Commit()
		},
	} {
		t.Run(name, func(t *testing.T) {
			var atCommit func()
			s := newStory(t, setting{inMemory: true, hook: func(conn *sqlite3.SQLiteConn) error {
				conn.RegisterCommitHook(func() int {
					if atCommit != nil {
						atCommit()
					}
					return 0
				})
				return nil
			}}, true)
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			atCommit = cancel
			var err error
			bytes := allocatedBy(func() { err = write(ctx, s.conn) })
			wantFirstColumn(t, s.conn, `SELECT count(*) FROM t INDEXED BY i WHERE s LIKE 'todo more%'`, "50000")
			if indexBytes := trackedStatsOf(t, s.conn).Memory; err != nil || bytes > indexBytes/2 {
				t.Errorf("error %v; the write allocated %d bytes, and the whole index has %d", err, bytes, indexBytes)
			}
		})
	}
}

func TestDetachInABulkLoadLeavesACheckpoint(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		db := openTracked(t, "_journal=WAL")
		db.reopen("")
		conn := holdConn(t, twin.Connect(t, "biscuit", ":memory:"))
		twin.Exec(t, conn, `ATTACH ? AS aux`, db.Path)
		wantFirstColumn(t, conn, `SELECT count(*) FROM t INDEXED BY i WHERE s LIKE 'old%'`, "2")
		for range 15 {
			twin.Exec(t, conn, fillTracked(4000))
			time.Sleep(briefly)
			synctest.Wait()
		}
		twin.Exec(t, conn, `DETACH aux`)
		if !hasCheckpoint(db) {
			t.Fatal("there is no checkpoint")
		}
		wantSoundCheckpoint(db)
	})
}

package driver_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/driver"
	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

func TestIndexOverTheMemoryLimitSaysSo(t *testing.T) {
	const limit = "_biscuit_memory_limit=64KB"
	db := openTrackedAs(t, limit, trackedTable+trackedRows+fillTracked(20_000)+trackedIndex)
	for range 2 { // after a build, and then with a checkpoint that is too large
		awaitIndexState(t, db.Ours, "i", "over memory limit")
		db.scansRight()
		wantDDLError(t, db.Ours, `SELECT id FROM t INDEXED BY i WHERE s LIKE '%old%'`, "over memory limit")
		db.reopen("")
		db.ours(`REINDEX i`)
		db.inStep()
		db.reopen(limit)
	}
	db.plain(`DELETE FROM t WHERE id > 3`)
	wantTracked(t, db.Ours, "%old%", "old", "older")
}

func TestIndexThatOutgrowsTheMemoryLimit(t *testing.T) {
	db := openTracked(t, "_biscuit_memory_limit=64KB")
	db.inStep()
	db.ours(fillTracked(20_000))
	db.scansRight()
	awaitIndexState(t, db.Ours, "i", "over memory limit")
	for range 8 {
		db.ours(`UPDATE t SET s = 'new' || s`)
	}
	if rows := db.number(`SELECT count(*) FROM ` + db.helper("log")); rows > 100_000 {
		t.Errorf("the log has %d rows", rows)
	}
}

func TestUpdatesDoNotCountAgainstTheMemoryLimit(t *testing.T) {
	db := openTrackedAs(t, "", trackedTable+fillTracked(10_000)+trackedIndex)
	limit := trackedStatsOf(t, db.Ours).Memory * 18 / 10
	db.reopen(fmt.Sprint("_biscuit_memory_limit=", limit))
	db.inStep()
	db.plain(`UPDATE t SET s = upper(s)`)
	if db.inStep(); trackedStatsOf(t, db.Ours).Memory > limit {
		t.Errorf("over %d bytes: %+v", limit, trackedStatsOf(t, db.Ours))
	}
}

// countdown is a context that is cancelled after it has been looked at some times.
type countdown struct {
	context.Context
	cancel func()
	left   atomic.Int64
}

func newCountdown(t *testing.T, looks int64) *countdown {
	c := &countdown{}
	c.Context, c.cancel = context.WithCancel(t.Context())
	c.left.Store(looks)
	return c
}

func (c *countdown) Err() error {
	if c.left.Add(-1) < 0 {
		c.cancel()
	}
	return c.Context.Err()
}

func TestCancelledBuildLeavesNoIndex(t *testing.T) {
	db := openTrackedAs(t, "", trackedTable+trackedRows+fillTracked(backgroundRows))
	for looks := int64(0); ; looks++ {
		_, err := db.Ours.ExecContext(newCountdown(t, looks), trackedIndex)
		if err == nil && looks > 2 {
			break
		}
		if !errors.Is(err, context.Canceled) {
			t.Fatalf("cancelled at look %d: %v", looks, err)
		}
		wantNoHelpers(db)
	}
	db.inStep()
}

// cancellable gives every query the same context.
type cancellable struct {
	*sql.DB
	ctx context.Context
}

func (c cancellable) QueryContext(_ context.Context, query string, args ...any) (*sql.Rows, error) {
	return c.DB.QueryContext(c.ctx, query, args...)
}

func TestCancelledSearchIsNeverShort(t *testing.T) {
	db := openTrackedAs(t, "", trackedTable+fillTracked(backgroundRows)+trackedIndex)
	for _, result := range []string{"count(*)", "id", "sum(id)"} {
		query := "SELECT " + result + " FROM t INDEXED BY i WHERE s LIKE '%1_2%' ORDER BY 1"
		want := twin.Ask(db.Plain, twin.Unhinted(query))
		db.reopen("") // So that the search has to load the index too.
		for looks := int64(0); ; looks += 1 + looks/16 {
			got := twin.Ask(cancellable{db.Ours, newCountdown(t, looks)}, query)
			if got.Equal(want) && looks > 0 {
				break
			}
			if !errors.Is(got.Err, context.Canceled) {
				t.Fatalf("%s, cancelled at look %d: %v", query, looks, got)
			}
		}
		awaitIndexState(t, db.Ours, "i", "ready")
	}
}

func TestFullDiskFailsABuildCleanly(t *testing.T) {
	for _, begin := range []string{"", "BEGIN;"} {
		db := openTrackedAs(t, "", trackedTable+trackedRows+fillTracked(backgroundRows))
		conn := holdConn(t, db.Ours)
		twin.Exec(t, conn, fmt.Sprint("PRAGMA max_page_count = ", db.number("PRAGMA page_count")+6))
		_, err := conn.ExecContext(t.Context(), begin+trackedIndex)
		if failure, _ := errors.AsType[sqlite3.Error](err); failure.Code != sqlite3.ErrFull {
			t.Fatalf("got %v, want SQLITE_FULL", err)
		}
		_, _ = conn.ExecContext(t.Context(), "COMMIT") // SQLite may have rolled back.
		wantNoHelpers(db)
		wantFirstColumn(t, db.Plain, "PRAGMA integrity_check", "ok")
		twin.Exec(t, conn, "PRAGMA max_page_count = 100000;"+trackedIndex)
		db.inStep()
	}
}

func TestFullDiskDuringACheckpointFailsNoWrite(t *testing.T) {
	db := openTrackedAs(t, "", trackedTable+trackedRows+trackedIndex)
	db.plain(fillTracked(backgroundRows))
	db.inStep()
	conn := holdConn(t, db.Ours)
	logged := `SELECT count(*) FROM ` + db.helper("log")
	twin.Exec(t, conn, fmt.Sprint("PRAGMA max_page_count = ", db.number("PRAGMA page_count")+3))
	twin.Exec(t, conn, `INSERT INTO t (id, s) VALUES (5000, 'new'), (5001, 'newer')`)
	wantFirstColumn(t, conn, `SELECT changes() || ' ' || last_insert_rowid()`, "2 5001")
	wantFirstColumn(t, db.Plain, "PRAGMA integrity_check", "ok")
	if wantTracked(t, conn, "%new%", "new", "newer"); db.number(logged) < backgroundRows {
		t.Fatal("the checkpoint had room")
	}
	if twin.Exec(t, conn, `PRAGMA max_page_count = 100000; DELETE FROM t WHERE id < 200`); db.number(logged) > backgroundRows {
		t.Error("the next write made no checkpoint")
	}
}

func TestIndexLoadsThoughTheHookNeedsToWrite(t *testing.T) {
	db := openTrackedAs(t, "", trackedTable+trackedRows+fillTracked(backgroundRows)+trackedIndex)
	db.reopen("")
	pool := sql.OpenDB(&driver.Connector{DSN: db.Path + "?_sync=off", ConnectHook: func(conn *sqlite3.SQLiteConn) error {
		_, err := conn.Exec(`PRAGMA user_version = 1`, nil)
		return err
	}})
	defer func() { _ = pool.Close() }()
	wantTracked(t, pool, "%old%", "old", "older")
}

func liveHeapBytes() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // The first only moves what sync.Pools hold aside.
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

func TestPoolHoldsOneCopyUntilItIsNotNeeded(t *testing.T) {
	for name, end := range map[string]func(tracked){
		"close": func(db tracked) { db.reopen("") },
		"drop":  func(db tracked) { db.ours(`DROP INDEX i`) },
	} {
		db := openTrackedAs(t, "", trackedTable+fillTracked(150_000))
		db.Ours.SetMaxIdleConns(8)
		before, conns := liveHeapBytes(), make([]*sql.Conn, 8)
		for i := range conns {
			conns[i] = holdConn(t, db.Ours)
		}
		twin.Exec(t, conns[0], trackedIndex)
		for _, conn := range conns[1:] {
			wantFirstColumn(t, conn, `SELECT state FROM biscuit_indexes`, "ready")
			wantTracked(t, conn, "row 777 %", "row 777 of 8765")
		}
		held, reported := liveHeapBytes()-before, trackedStatsOf(t, conns[1]).Memory
		if held < reported*8/10 || held > reported*12/10 {
			t.Errorf("eight connections hold %d bytes, and report %d", held, reported)
		}
		for _, conn := range conns {
			_ = conn.Close()
		}
		if end(db); liveHeapBytes()-before > reported/4 {
			t.Errorf("%s leaves %d of %d bytes", name, liveHeapBytes()-before, reported)
		}
	}
}

func TestCloseStopsTheBackground(t *testing.T) {
	db := openTrackedAs(t, "", trackedTable+fillTracked(backgroundRows)+trackedIndex)
	db.reopen("")
	opened, entered, proceed := atomic.Int32{}, make(chan struct{}), make(chan struct{})
	pool := sql.OpenDB(&driver.Connector{DSN: db.Path, ConnectHook: func(*sqlite3.SQLiteConn) error {
		if opened.Add(1) == 2 {
			close(entered)
			<-proceed
		}
		return nil
	}})
	working := func() bool {
		stacks := make([]byte, 1<<20)
		return strings.Contains(string(stacks[:runtime.Stack(stacks, true)]), "visibility.(*shared).round")
	}
	wantFirstColumn(t, pool, `SELECT count(*) FROM t WHERE s LIKE 'row 777 %'`, "1")
	if <-entered; !working() {
		t.Error("no goroutine is loading the index")
	}
	close(proceed)
	if err := pool.Close(); err != nil || working() {
		t.Errorf("after Close: error %v, still working: %v", err, working())
	}
}

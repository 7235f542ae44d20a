package driver_test

import (
	"context"
	"testing"

	"github.com/biscuitsql/biscuitsql/driver"
)

// database/sql reuses a connection after a panic, so a savepoint left open would swallow later writes.
func TestPanicInSchemaChangeLeavesNoTransaction(t *testing.T) {
	db := openTracked(t, "")
	db.Ours.SetMaxOpenConns(1)
	ctx := driver.WithProgress(context.Background(), func(driver.Progress) { panic("the application's") })
	func() {
		defer func() { _ = recover() }()
		if _, err := db.Ours.ExecContext(ctx, `CREATE INDEX j ON t USING bitmap (u)`); err == nil {
			t.Error("the build has not been stopped")
		}
	}()
	db.ours(`INSERT INTO t VALUES (4, 'n', 'new')`)
	wantFirstColumn(t, db.Plain, `SELECT count(*) FROM t`, "4")
	wantFirstColumn(t, db.Ours, `SELECT name FROM biscuit_indexes`, "i")
	db.inStep()
}

package driver_test

import (
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// An older trigger fires after the row has been logged, and before it has changed.
func TestLookingAtAnIndexInMidWrite(t *testing.T) {
	db := openTrackedAs(t, "", trackedTable+trackedRows+`CREATE TABLE sizes (n);
		CREATE TRIGGER b BEFORE UPDATE ON t BEGIN INSERT INTO sizes SELECT rows FROM biscuit_indexes; END;`+trackedIndex)
	db.inStep()
	conn := holdConn(t, db.Ours)
	twin.Exec(t, conn, `BEGIN; UPDATE t SET s = 'new' WHERE id = 1`)
	wantTracked(t, conn, "%new%", "new")
	twin.Exec(t, conn, `COMMIT`)
	db.inStep()
}

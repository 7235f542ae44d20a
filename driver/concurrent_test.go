package driver_test

import (
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// The simulation's connections take turns. These do not, and so each reader
// compares the index with a scan of its own snapshot.
func TestReadersBesideWriters(t *testing.T) {
	for _, journal := range []string{"WAL", "TRUNCATE"} {
		db := openTrackedAs(t, "_busy_timeout=60000&_journal="+journal, trackedTable+fillTracked(backgroundRows)+trackedIndex)
		var writers, readers sync.WaitGroup
		var done atomic.Bool
		for _, pool := range []twin.Querier{db.Ours, db.Ours, db.Plain} {
			writers.Go(func() { writeBesideReaders(t, pool) })
			readers.Go(func() {
				for first := true; first || !done.Load(); first = false {
					if err := compareInOneSnapshot(db); err != nil {
						t.Error(err)
						return
					}
				}
			})
		}
		writers.Wait()
		done.Store(true)
		readers.Wait()
		db.inStep()
	}
}

func writeBesideReaders(t *testing.T, pool twin.Querier) {
	for i := range 60 {
		statement := fmt.Sprintf(`UPDATE t SET s = 'row ' || abs(random() %% 9999) WHERE id %% 60 = %d OR s LIKE '%%%d77'`, i, i)
		if i%25 == 24 {
			statement = `CREATE TABLE other (a); DROP TABLE other`
		}
		if _, err := pool.ExecContext(t.Context(), "BEGIN IMMEDIATE;"+statement+"; COMMIT"); err != nil {
			t.Error(err)
			return
		}
	}
}

func compareInOneSnapshot(db tracked) error {
	tx, err := db.Ours.Begin()
	if err != nil {
		return err
	}
	for _, hint := range []string{"", "INDEXED BY i"} {
		const query = `SELECT count(*), sum(id) FROM t %s WHERE s LIKE '%%12%%'`
		got, want := twin.Ask(tx, fmt.Sprintf(query, hint)), twin.Ask(tx, fmt.Sprintf(query, "NOT INDEXED"))
		if got.Err != nil || !got.Equal(want) {
			err = fmt.Errorf("got %v, want %v", got, want)
		}
	}
	return errors.Join(err, tx.Rollback())
}

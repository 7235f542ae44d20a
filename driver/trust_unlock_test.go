//go:build sqlite_unlock_notify

package driver_test

import (
	"testing"
	"time"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

func TestSharedCacheWaitsForATableLock(t *testing.T) {
	statements := []string{
		`INSERT INTO t (s) VALUES ('todo next')`,
		`SELECT count(*) FROM t WHERE s LIKE 'todo%'`,
		`SELECT count(*) FROM t INDEXED BY i WHERE s LIKE 'todo%'`,
		`SELECT s FROM t WHERE s LIKE 'todo 1%' ORDER BY id`,
		`SELECT s FROM t INDEXED BY i WHERE s LIKE 'todo 1%' ORDER BY id`,
		`UPDATE t SET s = s || '!' WHERE s LIKE 'todo 1%'`,
		`DELETE FROM t INDEXED BY i WHERE s LIKE 'todo 2%'`,
	}
	for name, holder := range map[string]string{
		"a write":            `INSERT INTO t (s) VALUES ('todo 1 more')`,
		"a change of schema": `CREATE TABLE scratch (a); DROP TABLE scratch`,
	} {
		t.Run(name, func(t *testing.T) {
			sameStory(t, setting{options: "cache=shared"}, func(s *story) {
				other := holdConn(t, s.pool)
				for _, statement := range statements {
					_ = s.do(statement) // What a driver keeps of a statement is then in place.
					s.whileLocked(other, holder, func() { s.ask(statement) })
					s.whileLocked(other, holder, func() { _ = s.do(statement) })
				}
				s.wantSearches()
			})
		})
	}
}

// whileLocked starts work while another connection's transaction is open.
func (s *story) whileLocked(other twin.Querier, holder string, work func()) {
	twin.Exec(s, other, `BEGIN; `+holder)
	done := make(chan struct{})
	go func() {
		defer close(done)
		work()
	}()
	select {
	case <-done:
	case <-time.After(20 * time.Millisecond): // Work that is later than this only misses the lock.
	}
	twin.Exec(s, other, `COMMIT`)
	<-done
}

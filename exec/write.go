package exec

import (
	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/heap"
)

// write runs an INSERT, UPDATE or DELETE through its indexes. It takes the write
// lock before it reads, as the statement itself would, so that no commit can
// come between the search and the change.
func (s *Session) write(c *call, p *preparedPlan) (out outcome, err error) {
	if s.conn.InTransaction() {
		return s.writeLocked(c, p)
	}
	if s.conn.IsWriting() {
		return outcome{}, nil // Another write's rows are open, so no savepoint can be.
	}
	// A statement that fails has undone what it should: OR FAIL keeps its changes.
	var failure error
	err = s.conn.Atomically(func() error {
		out, failure = s.writeLocked(c, p)
		if !s.conn.InTransaction() {
			return failure
		}
		return nil
	})
	if failure != nil {
		return outcome{}, failure
	}
	if rows, ran := out.rows.(*heap.Rows); ran && err != nil {
		return s.failToCommit(c, rows, err)
	}
	return out, err
}

// failToCommit ends a write as SQLite ends one that breaks a deferred foreign key:
// it has changed no row, and the error follows the rows of RETURNING.
func (s *Session) failToCommit(c *call, rows *heap.Rows, err error) (outcome, error) {
	s.conn.Disturb()
	if heap.Code(err) == sqlite3.ErrConstraint {
		_ = s.conn.SetChanges(0) // The error to report is the commit's.
	}
	if !c.query {
		return outcome{}, err
	}
	rows.FailToCommit(err)
	return outcome{rows: rows}, nil
}

func (s *Session) writeLocked(c *call, p *preparedPlan) (outcome, error) {
	if s.conn.DefersKeys() {
		defer c.st.dropPlan() // As compiled now, it would go on skipping ON DELETE RESTRICT.
	}
	if err := s.conn.Lock(p.TargetSchema); err != nil {
		return outcome{}, err
	}
	e, err := s.begin(c)
	if e == nil {
		return outcome{}, err
	}
	defer e.unpin()
	if _, err := e.settle(); err != nil {
		e.passOverAll("") // The statement meets the error itself.
	}
	e.countSearches()
	before := s.conn.Counters()
	rows, _, err := e.open()
	if err == nil {
		err = rows.Drain()
	}
	if err != nil {
		return outcome{}, err
	}
	counters := s.conn.Counters()
	if !rows.IsEmpty() {
		counters.Changes = before.Changes // go-sqlite3 reads it at the first row of RETURNING.
	}
	return outcome{rows, counters}, nil
}

package exec

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
)

// maxLoggedArgument bounds the values that are worth the extra copy.
const maxLoggedArgument = 4 << 10

// loggedWrite runs a write to an indexed table that no index narrows. Triggers make
// it dearer both to prepare and to run. Keeping it prepared, and running it in one
// crossing into C, wins some of that back.
//
// It has no outcome if go-sqlite3 should run the statement.
func (s *Session) loggedWrite(c *call) (outcome, error) {
	if !s.isLoggedWrite(c) {
		return outcome{}, nil
	}
	defer func() { clear(s.args) }()
	s.args = slices.Grow(s.args[:0], len(c.args))[:len(c.args)]
	for i, arg := range c.args {
		v, ok := heap.Argument(arg.Value)
		if !ok || arg.Name != "" || arg.Ordinal != i+1 || len(v.Bytes) > maxLoggedArgument {
			return outcome{}, nil
		}
		s.args[i] = v
	}
	written := c.st.plan.rewrite(0)
	stmt, err := written.take(s.conn)
	if err != nil {
		return outcome{}, nil // go-sqlite3 reports it in its own way.
	}
	defer written.put(stmt)
	if stmt.HasRows() {
		return outcome{}, nil
	}
	counters, err := stmt.Exec(c.ctx, s.args)
	if err != nil {
		return outcome{}, unlessShared(err)
	}
	return outcome{result: counters}, nil
}

func (s *Session) isLoggedWrite(c *call) bool {
	st := c.st
	if st.Kind != sql.Write || c.query || st.Trailing || st.Explain || st.Opcodes || len(c.args) != st.Params {
		return false
	}
	// A text that comes once gains nothing. A write that is compiled while foreign
	// keys are deferred must not be kept: it would go on skipping ON DELETE RESTRICT.
	firstRun := !st.hasRun
	st.hasRun = true
	if firstRun || !s.schemas.HasAnyReader() || s.conn.DefersKeys() {
		return false
	}
	if !s.isPlanned(st) && s.schemas.KnowsMain() && len(s.schemas.Schemas()) == 2 {
		_, _ = s.planFor(c) // Without a plan, it is go-sqlite3's.
	}
	return s.isPlanned(st) && st.plan.Target != nil && !st.plan.IsHinted()
}

// unlessShared drops the error of a statement that a lock in a shared cache kept
// from starting, for go-sqlite3 to try: it may be built to wait.
func unlessShared(err error) error {
	if heap.IsSharedLock(err) {
		return nil
	}
	return err
}

package exec

import (
	"slices"
	"time"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/schema"
	"github.com/biscuitsql/biscuitsql/sql"
)

// search runs a SELECT or a write through its indexes. It has no outcome if
// go-sqlite3 should run the statement as it is written.
func (s *Session) search(c *call) (outcome, error) {
	st := c.st
	if ok, err := s.mayPlan(st); !ok {
		return outcome{}, onlyIfBusy(err)
	}
	if budget, known := s.recallForm(st); known {
		st.hasRun = st.Kind == sql.Read // loggedWrite notes a write's first run.
		if budget == 0 {
			return outcome{}, nil
		}
		if out, err := s.tryUnplanned(c, budget); err != nil || out.rows != nil {
			return out, err
		}
	}
	p, err := s.planFor(c)
	if err != nil {
		return outcome{}, onlyIfBusy(err)
	}
	if !s.isWorthRunning(st, p) {
		return s.explainScan(c), nil
	}
	out, err := s.execute(c, p)
	if heap.IsSharedLock(err) || err == nil && out == (outcome{}) {
		return s.leaveToSQLite(c)
	}
	return out, err
}

// leaveToSQLite has go-sqlite3 run a statement that it would reject for its hint.
func (s *Session) leaveToSQLite(c *call) (outcome, error) {
	if p := c.st.plan; p != nil && p.IsHinted() && !c.st.Explain {
		unhinted := *c
		unhinted.target = Direct{s.conn.SQLite, p.Written}
		return unhinted.passThrough()
	}
	return outcome{}, nil
}

func (s *Session) execute(c *call, p *preparedPlan) (outcome, error) {
	if c.st.Kind == sql.Write && !c.st.Explain {
		return s.write(c, p)
	}
	e, err := s.begin(c)
	if e == nil {
		return outcome{}, err
	}
	defer e.unpin()
	if e.quick != nil {
		return s.holding(e.quick, e.plan.Reads)
	}
	if c.st.Explain {
		return e.explain()
	}
	if ahead := e.startAhead(); ahead != nil {
		if _, err := s.holding(ahead.Rows, e.plan.Reads); err != nil {
			return outcome{}, err
		}
		return outcome{rows: ahead}, nil
	}
	rows, err := e.read()
	if rows == nil {
		return outcome{}, e.blame(err)
	}
	return s.holding(rows, e.plan.Reads)
}

// holding has rows keep the pinned snapshot until they end.
func (s *Session) holding(rows *heap.Rows, schemas []string) (outcome, error) {
	if rows.HasEnded() {
		return outcome{rows: rows}, nil
	}
	hold, err := s.conn.Hold(schemas)
	if err != nil {
		_ = rows.Close()
		return outcome{}, err
	}
	rows.Keep(hold)
	return outcome{rows: rows}, nil
}

// onlyIfBusy leaves other errors for SQLite to meet, or not. It would only wait
// for this one a second time.
func onlyIfBusy(err error) error {
	if heap.IsBusy(err) {
		return err
	}
	return nil
}

// mayPlan reports whether an index may concern the statement, by what is known of
// the schema. It learns more where that is due and harmless.
func (s *Session) mayPlan(st *Statement) (bool, error) {
	hinted := st.Explain || st.Hinted
	if !hinted && s.mustNotRead() {
		return false, nil
	}
	if !hinted && !s.schemas.KnowsMain() && s.isLookUp(st) {
		return false, nil
	}
	planned := s.isPlanned(st)
	if planned && st.plan.IsUseful() {
		return true, nil
	}
	due := st.Searches || st.Explain || s.schemas.IsDueALook()
	if planned && !due {
		return false, nil
	}
	return s.lookBefore(st, due)
}

// isLookUp reports whether SQLite needs only keys for a SELECT. No index could speed
// that up, so it is no reason to load a catalog, which takes longer the more tables it has.
func (s *Session) isLookUp(st *Statement) (is bool) {
	if st.Kind != sql.Read || st.Searches || s.conn.AwaitsMain() || s.conn.HasAuthorizer() {
		return false
	}
	if time.Since(st.lookUpAt) < schema.LookAgainAfter {
		return true
	}
	s.schemas.WithoutWaiting(func() { is = s.conn.IsLookUp(st.Text) })
	if is {
		st.lookUpAt = time.Now()
	}
	return is
}

// lookBefore learns main's schema if that is due, and reports whether enough is
// known to plan. The statement may not need main at all, so unless it names an
// index, this neither waits for a lock nor starts a transaction's snapshot for it.
func (s *Session) lookBefore(st *Statement, due bool) (ok bool, err error) {
	unknown := !s.schemas.KnowsMain()
	hinted := st.Explain || st.Hinted
	if s.conn.AwaitsMain() && !st.Explain {
		if !hinted && (!unknown || !st.Searches) {
			return !unknown, nil
		}
		if st.Kind == sql.Write {
			err = s.schemas.LockFirst("")
		}
	}
	switch {
	case err != nil:
	case hinted:
		err = s.schemas.Look()
	case due || unknown:
		s.schemas.WithoutWaiting(func() { _ = s.schemas.Look() }) // What was known before will do.
	}
	return err == nil && s.schemas.KnowsMain(), err
}

func (s *Session) isWorthRunning(st *Statement, p *preparedPlan) bool {
	switch {
	case st.Explain:
		return p.Refusal != nil || len(p.Paths) > 0
	case !p.IsUseful():
		if !p.DependsOnLiterals {
			s.rememberForm(st, 0)
		}
		return false
	}
	// A row set is a table of main, wherever its rows are, and would start its snapshot.
	return p.IsHinted() || p.NeedsEngine() || slices.Contains(p.Reads, "main") || !s.conn.AwaitsMain()
}

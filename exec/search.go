package exec

import (
	"fmt"
	"slices"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
)

// search runs a SELECT or a write through its indexes. It has no outcome if
// go-sqlite3 should run the statement as it is written.
func (s *Session) search(c *call) (outcome, error) {
	p, err := s.tentativePlan(c)
	if err != nil || p == nil {
		return outcome{}, onlyIfBusy(err)
	}
	if p.isSketch {
		if out, err := s.trySketch(c); err != nil || out.rows != nil {
			return out, err
		}
		return s.search(c)
	}
	if c.st.Kind == sql.Write && !c.st.Explain {
		return s.write(c, p)
	}
	e, err := s.begin(c)
	if e == nil {
		return outcome{}, err
	}
	defer e.unpin()
	if c.st.Explain {
		return e.explain()
	}
	return e.read()
}

// onlyIfBusy leaves other errors for SQLite to meet, or not. It would only wait
// for this one a second time.
func onlyIfBusy(err error) error {
	if heap.IsBusy(err) {
		return err
	}
	return nil
}

// tentativePlan returns the plan by what is known of the schema, or nil if by
// that no index can help.
func (s *Session) tentativePlan(c *call) (*plan, error) {
	st := c.st
	known := st.plan != nil && st.plan.generation == s.conn.Generation()
	if !known || !st.plan.isUseful() {
		due := st.Searches || st.Explain || s.isDueALook()
		if known && !due {
			return nil, nil
		}
		if ok, err := s.lookBefore(st, due); !ok {
			return nil, err
		}
	}
	p, err := s.planFor(c)
	if err != nil || !p.isUseful() && (!st.Explain || len(p.sites) == 0) {
		return nil, err
	}
	if !p.usesMain && len(p.hints) == 0 && !st.Explain && s.conn.AwaitsMain() {
		return nil, nil // A row set is a table of main, wherever its rows are.
	}
	return p, nil
}

// lookBefore learns main's schema if that is due, and reports whether enough is
// known to plan. The statement may not need main at all, so unless it names an
// index, this neither waits for a lock nor starts a transaction's snapshot for it.
func (s *Session) lookBefore(st *Statement, due bool) (ok bool, err error) {
	unknown := s.current().catalogs["main"] == nil
	hinted := st.Explain || st.Hinted
	if s.conn.AwaitsMain() && !st.Explain {
		if !hinted && (!unknown || !st.Searches) {
			return !unknown, nil
		}
		if st.Kind == sql.Write {
			err = s.lockFirst("")
		}
	}
	switch {
	case err != nil:
	case hinted:
		err = s.look()
	case due || unknown:
		s.withoutWaiting(func() { _ = s.look() }) // What was known before will do.
	}
	return err == nil && s.current().catalogs["main"] != nil, err
}

func (p *plan) isUseful() bool {
	return p.refusal != nil || p.isSketch || slices.ContainsFunc(p.sites, func(s *site) bool { return s.useless == "" })
}

// begin pins the snapshot and decides on each site. It returns nil if the
// statement should run as it is written.
func (s *Session) begin(c *call) (*execution, error) {
	e := &execution{call: c, session: s}
	err := e.pin()
	if err != nil {
		err = onlyIfBusy(err)
	} else if err = e.plan.refusal; err == nil && len(e.plan.sites) > 0 {
		args, ok := bindArguments(c.args, c.st.Params, e.plan.params)
		if e.binder = (binder{s.conn, args, s.settings().utf8}); ok {
			if err = e.decide(); err == nil {
				return e, nil
			}
		} else if len(e.plan.hints) > 0 && len(c.args) < c.st.Params {
			err = fmt.Errorf("not enough args to execute query: want %d got %d", c.st.Params, len(c.args))
		}
	}
	e.unpin()
	return nil, err
}

// pin holds every database that the plan rests on. Doing so may show that it is
// stale, and the new plan may rest on others.
func (e *execution) pin() (err error) {
	conn := e.session.conn
	for e.plan == nil || e.plan.generation != conn.Generation() {
		if e.plan, err = e.session.planFor(e.call); err != nil {
			return err
		}
		for _, schema := range e.plan.schemas {
			if !slices.Contains(e.pinned, schema) {
				if err := conn.Pin(schema); err != nil {
					return err
				}
				e.pinned = append(e.pinned, schema)
			}
		}
	}
	return nil
}

func (e *execution) unpin() {
	for _, schema := range e.pinned {
		e.session.conn.Unpin(schema)
	}
	e.pinned = nil
}

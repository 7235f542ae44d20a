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
	p, err := s.tentativePlan(c.st)
	if err != nil || p == nil {
		return outcome{}, onlyIfBusy(err)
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
// that no index can help. It reads nothing where that would start the snapshot
// of an explicit transaction, which could make its first write fail.
func (s *Session) tentativePlan(st *Statement) (*plan, error) {
	known := st.plan != nil && st.plan.generation == s.conn.Generation()
	if known && st.plan.isUseful() {
		return st.plan, nil
	}
	due := st.Searches || st.Explain || s.isDueALook()
	if known && !due {
		return nil, nil
	}
	if s.conn.InTransaction() && !s.conn.HasSnapshot() && !st.Explain {
		hinted := st.Searches && sql.ParseExpr(st.Text).Has("indexed")
		if due = hinted || s.current().catalogs["main"] == nil && st.Searches; due && st.Kind == sql.Write {
			if err := s.lockFirst(""); err != nil {
				return nil, err
			}
		} else if !due && s.current().catalogs["main"] == nil {
			return nil, nil
		}
	}
	if due {
		if err := s.look(); err != nil {
			return nil, err
		}
	}
	p, err := s.planFor(st)
	if err != nil || !p.isUseful() && (!st.Explain || len(p.sites) == 0) {
		return nil, err
	}
	return p, nil
}

func (p *plan) isUseful() bool {
	return p.refusal != nil || slices.ContainsFunc(p.sites, func(s *site) bool { return s.useless == "" })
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
		if e.plan, err = e.session.planFor(e.st); err != nil {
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

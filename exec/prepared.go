package exec

import (
	"strings"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/plan"
	"github.com/biscuitsql/biscuitsql/sql"
)

// preparedPlan is a plan, and what SQLite has compiled for it in one generation.
type preparedPlan struct {
	*plan.Plan
	generation int
	shape      *heap.Shape
	rewrites   map[plan.PathSet]*compiled
	// queries are the other statements that its executions run, by their text.
	queries  map[string]*compiled
	subplans map[*plan.Plan]*preparedPlan
	// rechecking is the plan for executions that have doubts, once there has been one.
	rechecking *preparedPlan
	// quickBudget is set if SQLite's own plan was very quick in the last execution.
	quickBudget int
	closed      bool
}

// planFor returns the statement's plan for this generation. Loading a catalog may
// start a new one, and then the plan is made again.
func (s *Session) planFor(c *call) (*preparedPlan, error) {
	const maxTries = 4
	st := c.st
	for tries := 0; !s.isPlanned(st); tries++ {
		st.dropPlan()
		maker := plan.Make
		if tries == maxTries {
			maker = nil
		}
		p, err := s.newPlan(c, maker)
		if err != nil {
			return nil, err
		}
		st.plan = p
	}
	return st.plan, nil
}

// planMaker is plan.Make or plan.MakeRechecking.
type planMaker func(*heap.Conn, plan.Schema, string) (*plan.Plan, error)

// newPlan has no paths if there is no maker. After an error it is closed.
func (s *Session) newPlan(c *call, maker planMaker) (p *preparedPlan, err error) {
	st, text := c.st, c.st.Text
	if st.Explain {
		text = sql.Explained(text)
	}
	p = &preparedPlan{Plan: plan.None(text), generation: s.conn.Generation()}
	switch {
	case maker == nil:
	case st.Kind == sql.Write && !st.Explain && c.seesEarlierChanges():
		// Explaining a write resets changes(). Failing to restore it must not fail the statement.
		_ = s.conn.Unnoticed(func() error { err = s.prepare(p, maker); return nil })
	default:
		err = s.prepare(p, maker)
	}
	if err != nil {
		p.close()
	}
	return p, err
}

func (s *Session) isPlanned(st *Statement) bool {
	return st.plan != nil && st.plan.generation == s.conn.Generation()
}

// seesEarlierChanges reports whether the count of the write before this one may still
// be seen: go-sqlite3's Exec gives it for a RETURNING, and its Query may run nothing.
func (c *call) seesEarlierChanges() bool {
	text := sql.Fold(c.st.Text)
	return strings.Contains(text, "changes") || c.query != strings.Contains(text, "returning") || len(c.args) < c.st.Params
}

// prepare makes the plan. It takes the columns from the statement as it was
// written, since a rewrite changes the names of some.
func (s *Session) prepare(p *preparedPlan, maker planMaker) error {
	made, err := maker(s.conn, s.schemas, p.Written)
	if err != nil || (len(made.Paths) > 0 || made.NeedsEngine() || made.Refusal != nil || made.Target != nil) && s.schemas.Settings().Unusual != "" {
		return err
	}
	p.Plan = made
	if p.Refusal != nil || !p.IsUseful() {
		return nil
	}
	written := p.written()
	stmt, err := written.take(s.conn)
	if err == nil {
		p.shape = stmt.Shape()
		written.put(stmt)
	}
	if err != nil && p.IsHinted() {
		p.Refusal = err
	}
	if err != nil || !p.shape.IsConvertible() {
		p.Paths, p.Scorers = nil, nil // go-sqlite3 has the error, or knows the type.
	}
	return nil
}

// written returns the statement with no rewrite at all.
func (p *preparedPlan) written() *compiled {
	if p.NeedsEngine() {
		return p.query(p.Written)
	}
	return p.rewrite(0)
}

// maxRewrites bounds the prepared statements of one plan.
const maxRewrites = 8

// rewrite returns the statement with the given paths in force.
func (p *preparedPlan) rewrite(paths plan.PathSet) *compiled {
	if c := p.rewrites[paths]; c != nil {
		return c
	}
	if p.rewrites == nil || len(p.rewrites) == maxRewrites {
		for _, c := range p.rewrites {
			c.close()
		}
		p.rewrites = map[plan.PathSet]*compiled{}
	}
	c := &compiled{text: p.Render(paths)}
	p.rewrites[paths] = c
	return c
}

func (p *preparedPlan) query(text string) *compiled {
	if p.queries[text] == nil {
		if p.queries == nil {
			p.queries = map[string]*compiled{}
		}
		p.queries[text] = &compiled{text: text}
	}
	return p.queries[text]
}

func (p *preparedPlan) subplan(of *plan.Plan) *preparedPlan {
	if p.subplans[of] == nil {
		if p.subplans == nil {
			p.subplans = map[*plan.Plan]*preparedPlan{}
		}
		p.subplans[of] = &preparedPlan{Plan: of, generation: p.generation}
	}
	return p.subplans[of]
}

func (p *preparedPlan) close() {
	p.closed = true
	if p.rechecking != nil {
		p.rechecking.close()
	}
	for _, subplan := range p.subplans {
		subplan.close()
	}
	for _, c := range p.rewrites {
		c.close()
	}
	for _, c := range p.queries {
		c.close()
	}
}

// compiled is a text and, while no rows are open on it, its prepared statement.
type compiled struct {
	text    string
	idle    *heap.Stmt
	closed  bool
	effects *heap.Effects
}

// effectsOn is for a SELECT.
func (c *compiled) effectsOn(conn *heap.Conn) heap.Effects {
	if c.effects == nil {
		c.effects = new(conn.Effects(c.text))
	}
	return *c.effects
}

func (c *compiled) take(conn *heap.Conn) (*heap.Stmt, error) {
	if stmt := c.idle; stmt != nil {
		c.idle = nil
		return stmt, nil
	}
	return conn.Prepare(c.text)
}

func (c *compiled) put(stmt *heap.Stmt) {
	if c.idle != nil || c.closed {
		stmt.Close()
	} else {
		c.idle = stmt
	}
}

func (c *compiled) close() {
	c.idle.Close()
	c.idle, c.closed = nil, true
}

package exec

import (
	"context"
	"database/sql/driver"
	"strings"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Target runs a statement as it is written, through go-sqlite3.
type Target interface {
	driver.StmtExecContext
	driver.StmtQueryContext
}

// call is one execution of a statement.
type call struct {
	ctx    context.Context
	st     *Statement
	args   []driver.NamedValue
	target Target
	query  bool // rows are wanted
}

// outcome has rows or a result, or neither if the engine left the statement alone.
type outcome struct {
	rows   driver.Rows
	result driver.Result
}

// Exec runs a statement that returns no rows.
func (s *Session) Exec(ctx context.Context, st *Statement, args []driver.NamedValue, target Target) (driver.Result, error) {
	out, err := s.run(&call{ctx, st, args, target, false})
	if err == nil && out.result == nil {
		_ = out.rows.Close() // The engine's rows close without error.
		out.result = s.conn.Counters()
	}
	s.afterStatement(st)
	return out.result, err
}

// Query runs a statement that may return rows.
func (s *Session) Query(ctx context.Context, st *Statement, args []driver.NamedValue, target Target) (driver.Rows, error) {
	out, err := s.run(&call{ctx, st, args, target, true})
	if err == nil && out.rows == nil {
		out.rows = heap.HeldRows(&heap.Shape{})
	}
	if s.afterStatement(st); err != nil {
		return nil, err
	}
	return s.wrap(st, out.rows), nil
}

func (s *Session) run(c *call) (out outcome, err error) {
	s.conn.Settle()
	s.ctx = c.ctx
	defer func() {
		if s.ctx = context.Background(); c.st.holders == 0 {
			c.st.dropPlan()
		}
	}()
	out, err = s.dispatch(c)
	if err != nil && c.st.Kind == sql.Write && s.repairFor(c.ctx, err) {
		out, err = s.dispatch(c)
	}
	if err != nil && c.st.Kind == sql.Write && isReplayedRow(err) {
		return s.done(nil)
	}
	return out, err
}

func (s *Session) dispatch(c *call) (outcome, error) {
	switch st := c.st; {
	case st.isPlannable():
		if out, err := s.search(c); err != nil || out != (outcome{}) {
			return out, err
		}
	case st.Explain || st.Opcodes:
	case st.Kind == sql.Schema:
		return s.changeSchema(c)
	case st.Kind == sql.Vacuum:
		return s.vacuum(c)
	case st.Kind == sql.Setting:
		return s.changeSetting(c)
	case st.Kind == sql.Other:
		s.BeforeBegin()
	}
	if out, err := s.plainWrite(c); err != nil || out.result != nil {
		return out, err
	}
	return c.passThrough()
}

func (c *call) passThrough() (out outcome, err error) {
	if c.query {
		out.rows, err = c.target.QueryContext(c.ctx, c.args)
	} else {
		out.result, err = c.target.ExecContext(c.ctx, c.args)
	}
	return out, err
}

// Prepare has go-sqlite3 prepare a statement. It returns nil for one that only
// the engine understands.
func (s *Session) Prepare(ctx context.Context, st *Statement) (driver.Stmt, error) {
	stmt, err := s.conn.SQLite.PrepareContext(ctx, st.Text)
	if err != nil && st.Kind == sql.Write && s.repairFor(ctx, err) {
		stmt, err = s.conn.SQLite.PrepareContext(ctx, st.Text)
	}
	if err != nil && s.isEngines(st, err) {
		return nil, nil
	}
	return stmt, err
}

// isEngines reports whether SQLite's objection to a statement may be only that
// it does not know our indexes.
func (s *Session) isEngines(st *Statement, objection error) bool {
	if st.Kind == sql.Schema && !st.Explain && !st.Opcodes {
		ddl := sql.ParseDDL(st.Text)
		c, _ := s.findIndex(ddl.Schema, ddl.Name)
		return ddl.Method != "" || heap.IsHelper(ddl.Name) || c != nil && ddl.Verb != sql.CreateRelation
	}
	name, ok := strings.CutPrefix(objection.Error(), "no such index: ")
	if !ok || !st.isPlannable() {
		return false
	}
	c, _ := s.findIndex("", name)
	return c != nil
}

package exec

import (
	"context"
	"database/sql/driver"
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/ddl"
	"github.com/biscuitsql/biscuitsql/internal/method"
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
	s.afterStatement(ctx, st)
	return out.result, err
}

// Query runs a statement that may return rows.
func (s *Session) Query(ctx context.Context, st *Statement, args []driver.NamedValue, target Target) (driver.Rows, error) {
	out, err := s.run(&call{ctx, st, args, target, true})
	if err == nil && out.rows == nil {
		out.rows = heap.HeldRows(&heap.Shape{})
	}
	s.afterStatement(ctx, st)
	if err != nil {
		return nil, err
	}
	return s.wrap(ctx, st, out.rows), nil
}

func (s *Session) run(c *call) (out outcome, err error) {
	s.conn.Settle()
	s.conn.GuardAuthorizer()
	s.ctx = c.ctx
	defer func() {
		s.ctx = context.Background()
		if c.st.holders == 0 {
			c.st.dropPlan()
		}
	}()
	out, err = s.dispatch(c)
	if err == nil {
		return out, nil
	}
	s.conn.RaisePanic()
	s.conn.Disturb() // A failure may roll back.
	if s.mayTryAgain(c, err) {
		out, err = s.dispatch(c)
	}
	if err != nil && c.st.Kind == sql.Write && ddl.IsReplayedRow(err) {
		return outcome{result: s.conn.Counters()}, nil
	}
	return out, err
}

// mayTryAgain reports whether a statement failed to compile for a cause that has gone.
// In a shared cache, a hint reaches go-sqlite3 if the schema is locked while the
// engine plans. go-sqlite3 then waits for the lock, and rejects the hint.
func (s *Session) mayTryAgain(c *call, err error) bool {
	if c.st.Hinted && c.st.isPlannable() && s.understands(c.st, err) {
		return true
	}
	return c.st.Kind == sql.Write && s.editor.RepairFor(c.ctx, err)
}

func (s *Session) dispatch(c *call) (outcome, error) {
	switch st := c.st; {
	case st.isPlannable():
		if out, err := s.search(c); err != nil || out != (outcome{}) {
			return out, err
		}
	case st.Explain || st.Opcodes:
	case st.Kind == sql.Schema:
		return s.edit(c, s.editor.Execute)
	case st.Kind == sql.Vacuum:
		return s.edit(c, s.editor.Vacuum)
	case st.Kind == sql.Setting:
		return s.changeSetting(c)
	case st.Kind == sql.Transaction:
		s.conn.Disturb()
	case st.Kind == sql.Other:
		s.BeforeBegin()
	}
	if out, err := s.loggedWrite(c); err != nil || out.result != nil {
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

// edit hands a statement to the editor, which may leave it to go-sqlite3.
func (s *Session) edit(c *call, execute func(context.Context, ddl.Statement) (bool, error)) (outcome, error) {
	done, err := execute(c.ctx, ddl.Statement{Text: c.st.Text, Run: func(text string) error {
		target := c.target
		if text != c.st.Text {
			target = Direct{s.conn.SQLite, text}
		}
		_, err := target.ExecContext(c.ctx, c.args)
		return err
	}})
	switch {
	case err != nil:
		return outcome{}, err
	case done:
		return outcome{result: s.conn.Counters()}, nil
	}
	return c.passThrough()
}

// changeSetting runs a PRAGMA, ATTACH or DETACH, which may change what is known.
func (s *Session) changeSetting(c *call) (outcome, error) {
	name, hasValue := sql.Pragma(c.st.Text)
	if pragma, ok := method.PragmaNamed(name); ok {
		return s.runPragma(c, pragma)
	}
	if changesSetting(name, hasValue) {
		defer s.conn.Forget()
	}
	if hasValue && (name == "journal_mode" || name == "locking_mode") {
		for _, reader := range s.schemas.Readers {
			reader.Interrupt() // These need the file to themselves.
		}
	}
	s.beforeDetach(c.ctx, c.st.Text)
	return c.passThrough()
}

// inquiries are PRAGMAs that programs often give a value, and that change no setting.
var inquiries = []string{"user_version", "table_info", "table_xinfo", "index_list", "index_info", "wal_checkpoint"}

func changesSetting(pragma string, hasValue bool) bool {
	return pragma == "" || hasValue && !slices.Contains(inquiries, pragma)
}

// Prepare has go-sqlite3 prepare a statement. It returns nil for one that only
// the engine understands.
func (s *Session) Prepare(ctx context.Context, st *Statement) (driver.Stmt, error) {
	s.conn.GuardAuthorizer()
	if st.Kind == sql.Setting && changesSetting(sql.Pragma(st.Text)) {
		defer s.conn.Forget() // SQLite carries out most PRAGMAs as it prepares them.
	}
	stmt, err := s.conn.SQLite.PrepareContext(ctx, st.Text)
	if err != nil && st.Kind == sql.Write && s.editor.RepairFor(ctx, err) {
		stmt, err = s.conn.SQLite.PrepareContext(ctx, st.Text)
	}
	if err != nil && s.understands(st, err) {
		return nil, nil
	}
	return stmt, err
}

// understands reports whether SQLite's objection to a statement may be only that
// it does not know our indexes.
func (s *Session) understands(st *Statement, objection error) bool {
	if st.Kind == sql.Schema && !st.Explain && !st.Opcodes {
		return s.editor.Understands(st.Text)
	}
	name, ok := strings.CutPrefix(objection.Error(), "no such index: ")
	if !ok || !st.isPlannable() {
		return false
	}
	owner, _ := s.schemas.FindIndex("", name) // Without it, the objection stands.
	return owner != nil
}

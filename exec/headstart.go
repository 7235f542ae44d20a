package exec

import (
	"bytes"
	"database/sql/driver"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/biscuitsql/biscuitsql/heap"
)

// headStart is rows of which SQLite's own plan finds the first, and the indexes the rest.
//
// QueryRow reads one row of a statement that may have no LIMIT. If many rows match,
// a scan meets one long before a path has found and sorted them all. So the path waits
// until a second row is asked for. It then gives the whole result, less one row that
// equals the first.
type headStart struct {
	*heap.Rows
	execution *execution // nil once the rest is under way
	stmt      *heap.Stmt
	first     []driver.Value
	isOwed    bool // the rest still has the first row
}

// startAhead returns nil unless SQLite's own plan has soon found a row, or that there is none.
func (e *execution) startAhead() *headStart {
	budget := 0
	for i, path := range e.plan.Paths {
		if e.plan.Streams && e.active.Has(path) {
			budget += path.FirstRowBudget(e.uses[i].estimate)
		}
	}
	if budget == 0 || e.plan.IsHinted() || !e.effects().Pure || !e.effects().Deterministic {
		return nil
	}
	own := e.plan.rewrite(0)
	stmt, err := e.start(own, budget)
	if err != nil {
		return nil
	}
	rows := stmt.Rows(e.plan.shape, func() { own.put(stmt) })
	stmt.OneByOne()
	if stmt.Peek() != nil {
		_ = rows.Close() // It is pure, so it can meet any error again.
		return nil
	}
	stmt.Unlimit()
	return &headStart{Rows: rows, execution: e, stmt: stmt}
}

// Next implements driver.Rows.
func (h *headStart) Next(dest []driver.Value) error {
	if h.first != nil && h.execution != nil {
		h.handOver()
	}
	err := h.Rows.Next(dest)
	switch {
	case err != nil:
		h.execution = nil
	case h.first == nil:
		h.first = cloneRow(dest)
	case h.isOwed && slices.EqualFunc(dest, h.first, sameValue):
		h.isOwed = false
		return h.Rows.Next(dest)
	}
	return err
}

// handOver leaves the rest to SQLite's own plan unless all is as it was at the start.
func (h *headStart) handOver() {
	e := h.execution
	h.execution = nil
	e.conn.Settle()
	if h.stmt.IsDisturbed() || e.plan.closed || e.plan.generation != e.conn.Generation() || !h.convertsAsDeclared() {
		return
	}
	rest, _ := e.read() // The scan meets the error, if it is the statement's.
	if rest == nil {
		return
	}
	if _, err := e.session.holding(rest, e.plan.Reads); err != nil {
		return
	}
	_ = h.Close()
	h.Rows, h.isOwed = rest, true
}

// convertsAsDeclared is false if the application has changed what DeclTypes gave it.
func (h *headStart) convertsAsDeclared() bool {
	for i, declared := range h.DeclTypes() {
		if !strings.EqualFold(declared, h.ColumnTypeDatabaseTypeName(i)) {
			return false
		}
	}
	return true
}

func cloneRow(row []driver.Value) []driver.Value {
	row = slices.Clone(row)
	for i, v := range row {
		if blob, ok := v.([]byte); ok {
			row[i] = bytes.Clone(blob)
		}
	}
	return row
}

func sameValue(a, b driver.Value) bool {
	switch a := a.(type) {
	case []byte:
		b, ok := b.([]byte)
		return ok && bytes.Equal(a, b)
	case float64:
		b, ok := b.(float64)
		return ok && math.Float64bits(a) == math.Float64bits(b)
	case time.Time:
		b, ok := b.(time.Time)
		return ok && a.Format(time.RFC3339Nano) == b.Format(time.RFC3339Nano)
	}
	return a == b
}

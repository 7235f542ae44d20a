package heap

// #include "bridge.h"
import "C"

import (
	"context"
	"errors"
	"sync/atomic"
	"unsafe"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// ErrOverBudget reports a statement that took more steps than it was given.
var ErrOverBudget = errors.New("biscuit: over budget")

// Stmt is a prepared statement whose rows cross from C in batches.
type Stmt struct {
	// Sets serves _biscuit_rows until Reset.
	Sets RowSets

	conn   *Conn
	handle *C.sqlite3_stmt
	params int

	ctx     context.Context
	watch   *C.biscuit_watch // nil when nothing can stop the statement
	unwatch func() bool
	left    int   // of the last run's budget
	failure error // from a callback

	progress *C.biscuit_batch // what C keeps from one batch to the next
	stepping bool             // SQLite has not reached the end
	oneByOne bool
	batch    *batch
	next     int // the batch's first unread row
	ahead    readAhead
	row      []value.Value
}

// Prepare compiles the first statement of text.
func (c *Conn) Prepare(text string) (*Stmt, error) {
	var handle *C.sqlite3_stmt
	if err := c.check(C.sqlite3_prepare_v2(c.db, cString(text), -1, &handle, nil)); err != nil { //nolint:gocritic // It reads cgo's own code.
		return nil, err
	}
	if handle == nil {
		return nil, NewError("no statement in %q", text)
	}
	s := &Stmt{conn: c, handle: handle, params: int(C.sqlite3_bind_parameter_count(handle)), progress: &C.biscuit_batch{}, batch: &batch{}}
	s.row = make([]value.Value, C.sqlite3_column_count(handle))
	c.open[s] = struct{}{}
	return s, nil
}

// Close finalizes the statement, which may be nil.
func (s *Stmt) Close() {
	if s != nil && s.handle != nil {
		s.Reset()
		s.conn.Settle()
		C.sqlite3_finalize(s.handle)
		delete(s.conn.open, s)
		s.handle = nil
	}
}

// Start binds the arguments, by number, and ignores any that it has no use for.
// A budget above zero limits the steps of SQLite's virtual machine.
func (s *Stmt) Start(ctx context.Context, args []value.Value, budget int) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if b := s.pack(args); len(b.cells) > 0 {
		if err := s.conn.check(C.biscuit_bind(s.handle, &b.cells[0], C.int(len(b.cells)), chars(b.text))); err != nil {
			return err
		}
	}
	s.begin(ctx, budget)
	return nil
}

func (s *Stmt) begin(ctx context.Context, budget int) {
	s.ctx, s.next, s.stepping, s.failure = ctx, 0, true, nil
	s.batch.rows, s.batch.last, s.batch.err = 0, false, nil
	s.oneByOne = false
	*s.progress = C.biscuit_batch{columns: C.int(len(s.row)), running: s.conn.snapshot}
	s.progress.snapshot.changes = C.sqlite3_total_changes(s.conn.db)
	if budget > 0 || ctx.Done() != nil {
		watch := &C.biscuit_watch{steps: C.sqlite3_int64(budget), limited: C.int32_t(min(budget, 1))}
		if s.watch = watch; ctx.Done() != nil {
			s.unwatch = context.AfterFunc(ctx, func() { cancel(watch) })
		}
	}
}

// OneByOne has this run step only when it is asked for a row, as go-sqlite3 does.
func (s *Stmt) OneByOne() { s.oneByOne = true }

// BudgetLeft returns about how many steps the last run had to spare when it was reset.
func (s *Stmt) BudgetLeft() int { return s.left }

// Unlimit lifts the budget of this run.
func (s *Stmt) Unlimit() {
	if s.watch != nil {
		s.watch.limited = 0
	}
}

// Disturb tells the open statements that rows may have changed under them by a way
// that SQLite does not count, such as a rollback.
func (c *Conn) Disturb() {
	if c.holds == 0 {
		return // Open rows always hold their snapshot.
	}
	for s := range c.open {
		s.progress.snapshot.disturbed = 1
	}
}

// IsDisturbed reports whether the connection may have changed rows since this run began.
func (s *Stmt) IsDisturbed() bool {
	at := s.progress.snapshot
	return at.disturbed != 0 || at.changes != C.sqlite3_total_changes(s.conn.db)
}

// Interrupter returns a function with which any goroutine can make this run fail.
func (s *Stmt) Interrupter() func() {
	watch := s.watched()
	return func() { cancel(watch) }
}

func (s *Stmt) watched() *C.biscuit_watch {
	if s.watch == nil {
		s.watch = &C.biscuit_watch{}
	}
	return s.watch
}

func cancel(watch *C.biscuit_watch) { atomic.StoreInt32((*int32)(&watch.cancelled), 1) }

// pack puts the arguments in the batch's memory, which no row needs yet.
func (s *Stmt) pack(args []value.Value) *batch {
	b := s.batch
	b.cells, b.text = b.cells[:0], b.text[:0]
	for _, v := range args[:min(len(args), s.params)] {
		cell := C.biscuit_cell{number: C.sqlite3_int64(v.Int), kind: C.int32_t(v.Type)}
		if v.Type >= value.Text {
			cell.number, cell.size = C.sqlite3_int64(len(b.text)), C.int32_t(len(v.Bytes))
			b.text = append(arrays.Grow(b.text, len(v.Bytes)), v.Bytes...)
		}
		b.cells = append(b.cells, cell)
	}
	return b
}

// HasRows reports whether the statement has columns.
func (s *Stmt) HasRows() bool { return len(s.row) > 0 }

// Exec runs a statement that has no rows, in one crossing into C.
func (s *Stmt) Exec(ctx context.Context, args []value.Value) (Counters, error) {
	b := s.pack(args)
	s.begin(ctx, 0)
	defer s.Reset()
	out := C.biscuit_exec(s.handle, unsafe.SliceData(b.cells), C.int(len(b.cells)), chars(b.text), s.watch)
	if s.stepping = out.rc != C.SQLITE_DONE; s.stepping {
		return Counters{}, s.explain(out.rc)
	}
	return Counters{int64(out.changes), int64(out.last_rowid)}, nil
}

// Reset ends a run, and releases its locks.
func (s *Stmt) Reset() {
	if s.ctx == nil {
		return
	}
	if s.dropAhead(); s.stepping {
		C.sqlite3_reset(s.handle)
	}
	if s.unwatch != nil {
		s.unwatch()
	}
	if s.watch != nil {
		s.left = int(s.watch.steps)
	}
	if cap(s.batch.text) > 2*maxBatchText {
		s.batch.text = nil
		clear(s.row)
		C.sqlite3_clear_bindings(s.handle)
	}
	s.ctx, s.watch, s.unwatch, s.Sets = nil, nil, nil, nil
}

// Next returns the next row, or nil after the last. The row is valid until the
// next call.
func (s *Stmt) Next() ([]value.Value, error) {
	if s.next == s.batch.rows {
		if err := s.Peek(); s.next == s.batch.rows {
			return nil, err
		}
	}
	s.batch.read(s.next, s.row)
	s.next++
	return s.row, nil
}

// Peek runs the statement until a row is ready or it ends. It returns the error
// that Next would.
func (s *Stmt) Peek() error {
	for s.next == s.batch.rows {
		if s.batch.last {
			return s.batch.err
		}
		if s.next = 0; !s.takeAhead() {
			s.conn.Settle()
			s.fetch(s.batch, 1)
			s.startAhead()
		}
	}
	return nil
}

func (s *Stmt) explain(rc C.int) error {
	switch interrupted := rc == C.SQLITE_INTERRUPT; {
	case s.failure != nil:
		return s.failure
	case interrupted && s.ctx.Err() != nil:
		return s.ctx.Err()
	case interrupted && s.watch != nil && s.watch.limited != 0:
		return ErrOverBudget
	}
	return s.conn.check(rc)
}

func (s *Stmt) each(ctx context.Context, args []value.Value, each func([]value.Value) error) error {
	if err := s.Start(ctx, args, 0); err != nil {
		return err
	}
	defer s.Reset()
	for {
		row, err := s.Next()
		if row != nil && each != nil {
			err = each(row)
		}
		if errors.Is(err, Stop) {
			return nil
		}
		if row == nil || err != nil {
			return err
		}
	}
}

package heap

// #include "bridge.h"
import "C"

import (
	"bytes"
	"cmp"
	"database/sql/driver"
	"io"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/biscuitsql/biscuitsql/internal/value"
)

// Shape is the columns of a result.
type Shape struct {
	Names       []string
	types       []string
	conversions []conversion
}

// Shape returns the statement's columns.
func (s *Stmt) Shape() *Shape {
	shape := &Shape{}
	for i := range C.int(len(s.row)) {
		shape.Add(C.GoString(C.sqlite3_column_name(s.handle, i)), C.GoString(C.sqlite3_column_decltype(s.handle, i)))
	}
	return shape
}

// Add appends a column with its declared type.
func (s *Shape) Add(name, declared string) {
	s.Names, s.types = append(s.Names, name), append(s.types, declared)
	s.conversions = append(s.conversions, lookUpType(declared).conversion)
}

// IsConvertible reports whether Rows can give every column as go-sqlite3 would.
func (s *Shape) IsConvertible() bool { return !slices.Contains(s.conversions, asUnknown) }

// Rows is a driver.Rows that gives what go-sqlite3's would. It returns the rows
// of its statement, or else those that it holds.
type Rows struct {
	shape    *Shape
	location *time.Location
	declared []string // set once DeclTypes has given it out
	boxes    boxes

	stmt    *Stmt
	release func()
	hold    *Hold
	held    []value.Value
	more    func() ([]value.Value, error) // gives the next rows to hold, if set
	err     error                         // what to return after the held rows
	// uncommitted is err for a write, which Close returns if Next has not.
	uncommitted error
}

// HeldRows returns rows whose values are given one row after another.
func HeldRows(shape *Shape, values ...value.Value) *Rows { return &Rows{shape: shape, held: values} }

// RowsFrom returns the rows that more gives, some at a time and none at the end.
func (c *Conn) RowsFrom(shape *Shape, more func() ([]value.Value, error)) (*Rows, error) {
	first, err := more()
	if err != nil {
		return nil, err
	}
	return &Rows{shape: shape, location: c.location, held: first, more: more}, nil
}

// Rows returns the rows of a started statement. Closing them resets it and calls
// release.
func (s *Stmt) Rows(shape *Shape, release func()) *Rows {
	return &Rows{shape: shape, location: s.conn.location, stmt: s, release: release}
}

// Drain runs the statement to its end and holds all of its rows. The error, if
// any, is also what Next returns after them.
func (r *Rows) Drain() error {
	defer r.detach()
	for {
		row, err := r.stmt.Next()
		if r.err = err; row == nil {
			return err
		}
		for _, v := range row {
			v.Bytes = bytes.Clone(v.Bytes)
			r.held = append(r.held, v)
		}
	}
}

// FailToCommit ends the held rows of a write with the error of its commit.
func (r *Rows) FailToCommit(err error) { r.err, r.uncommitted = err, err }

// Keep has the rows release a hold once they have ended or are closed.
func (r *Rows) Keep(hold *Hold) { r.hold = hold }

// HasEnded reports whether the result is known to have no row.
func (r *Rows) HasEnded() bool {
	if r.stmt != nil {
		return r.stmt.batch.last && r.stmt.batch.rows == 0
	}
	return r.IsEmpty()
}

// IsEmpty reports whether no row is held.
func (r *Rows) IsEmpty() bool { return len(r.held) == 0 }

func (r *Rows) detach() {
	if r.stmt != nil {
		r.stmt.Reset()
		r.stmt = nil
		r.release()
	}
}

// Close implements driver.Rows.
func (r *Rows) Close() error {
	r.detach()
	r.hold.Release()
	r.held, r.more = nil, nil
	return r.uncommitted
}

// Next implements driver.Rows.
func (r *Rows) Next(dest []driver.Value) error {
	row := r.nextRow()
	if row == nil {
		r.end()
		return cmp.Or(r.err, io.EOF)
	}
	for i := range dest {
		conversion := r.shape.conversions[i]
		if r.declared != nil && !strings.EqualFold(r.declared[i], r.shape.types[i]) {
			conversion = lookUpType(r.declared[i]).conversion
		}
		switch v := &row[i]; {
		case conversion == asStored && v.Type == value.Integer:
			dest[i] = r.boxes.integer(v.Int)
		case conversion == asStored && v.Type == value.Text:
			dest[i] = r.boxes.text(v.Bytes)
		default:
			dest[i] = conversion.apply(v, r.location)
		}
	}
	return nil
}

func (r *Rows) end() {
	r.uncommitted = nil
	r.hold.Release()
	if r.err != nil && r.stmt != nil {
		r.stmt.conn.RaisePanic()
	}
}

func (r *Rows) nextRow() (row []value.Value) {
	if r.more != nil && r.err == nil && len(r.held) == 0 {
		r.held, r.err = r.more()
	}
	if r.stmt != nil {
		if r.err = r.stmt.ctx.Err(); r.err == nil {
			row, r.err = r.stmt.Next()
		}
	} else if len(r.held) > 0 {
		row, r.held = r.held[:len(r.shape.Names)], r.held[len(r.shape.Names):]
	}
	return row
}

// DeclTypes returns the declared types in lower case. As with go-sqlite3, they
// are what Next converts by, so a caller who clears them gets values as stored.
func (r *Rows) DeclTypes() []string {
	if r.declared == nil {
		for _, declared := range r.shape.types {
			r.declared = append(r.declared, strings.ToLower(declared))
		}
	}
	return r.declared
}

// Columns returns a copy, since callers change what they are given.
func (r *Rows) Columns() []string { return append([]string(nil), r.shape.Names...) }

// ColumnTypeDatabaseTypeName implements driver.RowsColumnTypeDatabaseTypeName.
func (r *Rows) ColumnTypeDatabaseTypeName(i int) string { return r.shape.types[i] }

// ColumnTypeNullable implements driver.RowsColumnTypeNullable.
func (r *Rows) ColumnTypeNullable(int) (nullable, ok bool) { return true, true }

// ColumnTypeScanType implements driver.RowsColumnTypeScanType.
func (r *Rows) ColumnTypeScanType(i int) reflect.Type { return lookUpType(r.shape.types[i]).scanType }

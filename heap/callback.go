package heap

// #include "bridge.h"
import "C"

import (
	"fmt"
	"runtime/cgo"
	"unsafe"

	"github.com/biscuitsql/biscuitsql/internal/value"
)

func handleOf[T any](handle C.uintptr_t) T {
	v, _ := cgo.Handle(handle).Value().(T)
	return v
}

// catch turns a panic into an error, since none may unwind through SQLite.
func catch(report func(error)) {
	if cause := recover(); cause != nil {
		report(fmt.Errorf("biscuit: internal error: %v", cause))
	}
}

//export biscuitCall
func biscuitCall(handle C.uintptr_t, context *C.sqlite3_context, arguments *C.biscuit_argument, count C.int) {
	fail := func(err error) { C.sqlite3_result_error(context, cString(err.Error()), -1) }
	defer catch(fail)
	f := handleOf[*function](handle)
	if int(count) < f.MinArgs || int(count) > f.MaxArgs {
		fail(fmt.Errorf("wrong number of arguments to function %s()", f.Name))
		return
	}
	for i, a := range unsafe.Slice(arguments, count) {
		text := unsafe.Slice((*byte)(unsafe.Pointer(a.text)), a.size)
		f.args[i] = value.Value{Type: value.Type(a.kind), Int: int64(a.number), Bytes: text}
	}
	if result, err := f.Run(f.args[:count]); err != nil {
		fail(err)
	} else {
		setResult(context, result)
	}
}

// biscuitReplaced is called when a function is replaced, or its connection closed.
//
//export biscuitReplaced
func biscuitReplaced(handle C.uintptr_t) {
	handleOf[*function](handle).replaced = true
	cgo.Handle(handle).Delete()
}

func setResult(context *C.sqlite3_context, v value.Value) {
	cell := C.biscuit_cell{number: C.sqlite3_int64(v.Int), size: C.int32_t(len(v.Bytes)), kind: C.int32_t(v.Type)}
	C.biscuit_result(context, cell, chars(v.Bytes))
}

//export biscuitRelease
func biscuitRelease(state C.uintptr_t) {
	if state != 0 {
		cgo.Handle(state).Delete()
	}
}

// RowSets gives a running statement the sets that _biscuit_rows(set) lists.
type RowSets interface {
	Open(set int, descending bool) RowReader
	// Has reports whether a set has a rowid.
	Has(set int, rowid int64) (bool, error)
	// Key returns the encoded primary key that an id stands for, in a table
	// without rowids.
	Key(set int, id int64) []byte
}

// RowReader lists a set.
type RowReader interface {
	// Read fills ids, and weights, which number the groups that ids stand for, if any. It returns 0 at the end.
	Read(ids, weights []int64) (int, error)
}

//export biscuitRowsOpen
func biscuitRowsOpen(conn, old C.uintptr_t, set C.sqlite3_int64, descending C.int) C.uintptr_t {
	biscuitRelease(old)
	s := handleOf[*Conn](conn).running
	if s == nil || s.Sets == nil {
		return 0
	}
	defer catch(func(err error) { s.failure = err })
	return C.uintptr_t(cgo.NewHandle(s.Sets.Open(int(set), descending != 0)))
}

//export biscuitRowsRead
func biscuitRowsRead(conn, state C.uintptr_t, ids, weights *C.sqlite3_int64) (count C.int) {
	fail := func(err error) { handleOf[*Conn](conn).running.failure, count = err, -1 }
	defer catch(fail)
	ints := func(p *C.sqlite3_int64) []int64 { return unsafe.Slice((*int64)(p), C.BISCUIT_MAX_ROWIDS) }
	n, err := handleOf[RowReader](state).Read(ints(ids), ints(weights))
	if count = C.int(n); err != nil {
		fail(err)
	}
	return count
}

//export biscuitRowsHas
func biscuitRowsHas(conn C.uintptr_t, set, rowid C.sqlite3_int64) (result C.int) {
	s := handleOf[*Conn](conn).running
	if s == nil || s.Sets == nil {
		return -1
	}
	fail := func(err error) { s.failure, result = err, -1 }
	defer catch(fail)
	switch has, err := s.Sets.Has(int(set), int64(rowid)); {
	case err != nil:
		fail(err)
	case has:
		result = 1
	}
	return result
}

// keyColumn implements _biscuit_key(set, id, column).
func (c *Conn) keyColumn(args []value.Value) (v value.Value, _ error) {
	if c.running == nil || c.running.Sets == nil {
		return v, NewError("_biscuit_key is for the driver's own use")
	}
	key := c.running.Sets.Key(int(args[0].Int), args[1].Int)
	for range args[2].Int + 1 {
		v, key = value.Decode(key)
	}
	return v, nil
}

// Aggregates is RowSets that have computed aggregates for the groups of a set.
type Aggregates interface {
	Aggregate(group, number int) value.Value
}

// AggregateFunction is the SQL function that gives Aggregate.
const AggregateFunction = "_biscuit_aggregate"

func (c *Conn) aggregate(args []value.Value) (value.Value, error) {
	if c.running != nil {
		if computed, ok := c.running.Sets.(Aggregates); ok {
			return computed.Aggregate(int(args[0].Int), int(args[1].Int)), nil
		}
	}
	return value.Value{}, NewError("%s is for the driver's own use", AggregateFunction)
}

//export biscuitListOpen
func biscuitListOpen(conn, old C.uintptr_t, count *C.int, message **C.char) C.uintptr_t {
	biscuitRelease(old)
	fail := func(err error) { *message = C.CString(err.Error()) }
	defer catch(fail)
	rows, err := handleOf[*Conn](conn).ListIndexes()
	if err != nil {
		fail(err)
		return 0
	}
	*count = C.int(len(rows))
	return C.uintptr_t(cgo.NewHandle(rows))
}

//export biscuitListColumn
func biscuitListColumn(state C.uintptr_t, row, column C.int, context *C.sqlite3_context) {
	setResult(context, handleOf[[][]value.Value](state)[row][column])
}

package heap

/*
// SQLite's symbols come from go-sqlite3 at the final link.
#cgo darwin LDFLAGS: -Wl,-undefined,dynamic_lookup
#include "bridge.h"
*/
import "C"

import (
	"context"
	"errors"
	"runtime/cgo"
	"time"
	"unsafe"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/internal/value"
)

// Conn is the engine's side of a go-sqlite3 connection, and like it is for one
// goroutine at a time.
type Conn struct {
	SQLite *sqlite3.SQLiteConn
	// ListIndexes gives the rows of biscuit_indexes.
	ListIndexes func() ([][]value.Value, error)

	db         *C.sqlite3
	location   *time.Location
	authorizer *unsafe.Pointer
	filter     authorizerFilter // nil until there is an authorizer
	handles    []cgo.Handle

	open    map[*Stmt]struct{}
	idle    map[string]*Stmt // the engine's own statements, by their text
	running *Stmt
	// readingAhead is the statement that another goroutine may be stepping.
	readingAhead *Stmt

	pins       map[string]*pin
	generation int
	functions  map[string]Trust
	builtIn    map[string]bool      // the names in functions that SQLite has
	added      map[string]*function // by the engine
	// snapshot is in C's memory, and is freed with the connection.
	snapshot *C.biscuit_snapshot
	holds    int
	// defersKeys is nil until it has been read in this generation.
	defersKeys *bool
}

// maxIdle bounds the engine's own prepared statements.
const maxIdle = 128

// Attach prepares a new connection for the engine. Close closes both.
func Attach(sqlite *sqlite3.SQLiteConn) (*Conn, error) {
	c := &Conn{SQLite: sqlite, open: map[*Stmt]struct{}{}, idle: map[string]*Stmt{}, pins: map[string]*pin{}, added: map[string]*function{}}
	c.ListIndexes = func() ([][]value.Value, error) { return nil, nil }
	c.handles = []cgo.Handle{cgo.NewHandle(c)}
	err := c.readPrivate()
	if err == nil {
		c.snapshot = (*C.biscuit_snapshot)(C.calloc(1, C.sizeof_biscuit_snapshot))
		err = errors.Join(
			c.check(C.biscuit_add_tables(c.db, C.uintptr_t(c.handles[0]), c.snapshot)),
			c.addScoreFunction(),
			c.AddFunction(Function{Name: "_biscuit_key", MinArgs: 3, MaxArgs: 3, Trust: Foreign, Run: c.keyColumn}),
			c.AddFunction(Function{Name: AggregateFunction, MinArgs: 2, MaxArgs: 2, Trust: Foreign, Typed: true, Run: c.aggregate}))
	}
	if err != nil {
		return nil, errors.Join(err, c.Close())
	}
	return c, nil
}

// Close finalizes the engine's statements and closes the connection.
func (c *Conn) Close() error {
	for s := range c.open {
		s.Close()
	}
	err := c.SQLite.Close()
	c.freeFilter()
	for _, handle := range c.handles {
		handle.Delete()
	}
	c.handles = nil
	return err
}

// Query runs one of the engine's own statements. A row is valid only during its
// call, which may return Stop.
func (c *Conn) Query(text string, args []value.Value, each func(row []value.Value) error) error {
	return c.query(context.Background(), text, args, nil, each)
}

// Stop ends a Query without an error.
var Stop = errors.New("stop") //nolint:revive,staticcheck // It is a signal, like fs.SkipAll.

func (c *Conn) query(ctx context.Context, text string, args []value.Value, sets RowSets, each func([]value.Value) error) error {
	defer c.reveal(c.hide())
	s, err := c.borrow(text)
	if err != nil {
		return err
	}
	defer c.giveBack(text, s)
	s.Sets = sets
	return s.each(ctx, args, each)
}

func (c *Conn) borrow(text string) (*Stmt, error) {
	if s := c.idle[text]; s != nil {
		c.idle[text] = nil
		return s, nil
	}
	return c.Prepare(text)
}

func (c *Conn) giveBack(text string, s *Stmt) {
	if len(c.idle) >= maxIdle {
		c.dropIdle()
	}
	c.idle[text].Close()
	c.idle[text] = s
}

func (c *Conn) dropIdle() {
	for _, s := range c.idle {
		s.Close()
	}
	clear(c.idle)
}

// QueryOnce is Query for a statement that is not worth keeping, or that SQLite
// answers while preparing it, as it does most PRAGMAs and EXPLAIN.
func (c *Conn) QueryOnce(text string, args []value.Value, each func(row []value.Value) error) error {
	defer c.reveal(c.hide())
	s, err := c.Prepare(text)
	if err != nil {
		return err
	}
	defer s.Close()
	return s.each(context.Background(), args, each)
}

// Exec runs a statement that returns no rows.
func (c *Conn) Exec(text string, args ...value.Value) error {
	return c.QueryOnce(text, args, nil)
}

// Int returns the first number that a kept statement gives, or 0.
func (c *Conn) Int(text string, args ...value.Value) (n int64, err error) {
	err = c.Query(text, args, func(row []value.Value) error {
		n = row[0].Int
		return Stop
	})
	return n, err
}

// Pragma returns the first value that a PRAGMA gives.
func (c *Conn) Pragma(name string) (v value.Value, err error) {
	err = c.QueryOnce("PRAGMA "+name, nil, func(row []value.Value) error {
		v = row[0]
		v.Bytes = []byte(v.String())
		return Stop
	})
	return v, err
}

// Schemas returns the names of main, temp and the attached databases, in that order.
func (c *Conn) Schemas() []string {
	var names []string
	for name := C.sqlite3_db_name(c.db, 0); name != nil; name = C.sqlite3_db_name(c.db, C.int(len(names))) {
		names = append(names, C.GoString(name))
	}
	return names
}

// IsReadOnly reports whether a database was opened read-only.
func (c *Conn) IsReadOnly(schema string) bool {
	return C.sqlite3_db_readonly(c.db, cString(schema)) != 0
}

// PatternLimit returns the longest pattern, in bytes, that LIKE accepts. That is
// also bounded by the limit on every string.
func (c *Conn) PatternLimit() int {
	return int(min(C.sqlite3_limit(c.db, C.SQLITE_LIMIT_LIKE_PATTERN_LENGTH, -1), C.sqlite3_limit(c.db, C.SQLITE_LIMIT_LENGTH, -1)))
}

// Version returns SQLite's, as a number such as 3054001.
func Version() int {
	_, number, _ := sqlite3.Version()
	return number
}

// LikeMatchesBlobs is false in a SQLite built so that LIKE and GLOB match no blob.
func LikeMatchesBlobs() bool {
	return C.sqlite3_compileoption_used(cString("LIKE_DOESNT_MATCH_BLOBS")) == 0
}

// RaisePanic lets go-sqlite3 pass on a panic of the application's function, which
// newer releases turn into an error until they next run a statement.
func (c *Conn) RaisePanic() {
	c.Settle()
	_, _ = c.SQLite.Exec(" ", nil) // There is nothing to fail.
}

// cString returns a C string in Go's memory, for a call that does not keep it.
func cString(s string) *C.char { return chars(append([]byte(s), 0)) }

func chars(b []byte) *C.char { return (*C.char)(unsafe.Pointer(unsafe.SliceData(b))) }

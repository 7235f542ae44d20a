package exec

import (
	"context"

	"github.com/mattn/go-sqlite3"
	"golang.org/x/text/language"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/ddl"
	"github.com/biscuitsql/biscuitsql/internal/inspect"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/schema"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// Pool is what the connections of one pool share.
type Pool struct {
	MemoryLimit int
	Locale      language.Tag
	// OpenReader opens a read-only connection to a file, for background work.
	OpenReader func(file string) (*sqlite3.SQLiteConn, error)
	// Hook, if set, prepares each connection after the engine has.
	Hook func(*sqlite3.SQLiteConn) error

	dropped ddl.Dropped
}

// attach takes over a new connection, and closes it unless all goes well.
func (p *Pool) attach(sqlite *sqlite3.SQLiteConn, more func(*heap.Conn) error) (*heap.Conn, error) {
	conn, err := heap.Attach(sqlite)
	if err != nil {
		return nil, err
	}
	ready := false
	defer func() { // The hook may panic.
		if !ready {
			_ = conn.Close()
		}
	}()
	err = addFunctions(host{conn: conn, locale: p.Locale})
	if err == nil && more != nil {
		err = more(conn)
	}
	if err == nil && p.Hook != nil {
		err = p.Hook(sqlite)
	}
	if err != nil {
		return nil, err
	}
	ready = true
	return conn, nil
}

func (p *Pool) openBackground(file string) (*heap.Conn, error) {
	sqlite, err := p.OpenReader(file)
	if err != nil {
		return nil, err
	}
	return p.attach(sqlite, nil)
}

// host implements method.Host.
type host struct {
	conn    *heap.Conn
	locale  language.Tag
	pragmas map[string]int
}

func (h host) Locale() language.Tag { return h.locale }
func (h host) PatternLimit() int    { return h.conn.PatternLimit() }

func addFunctions(h host) error {
	for _, m := range method.All() {
		if m.Functions == nil {
			continue
		}
		for _, f := range m.Functions(h) {
			trust := heap.Pure
			if f.Local {
				trust = heap.Steady
			}
			if err := h.conn.AddFunction(heap.Function{Name: f.Name, MinArgs: f.MinArgs, MaxArgs: f.MaxArgs, Trust: trust, Typed: f.Typed, Run: f.Run}); err != nil {
				return err
			}
		}
	}
	return nil
}

// Session runs one connection's statements.
type Session struct {
	pool       *Pool
	conn       *heap.Conn
	schemas    *schema.Cache
	editor     *ddl.Editor
	statements statementCache
	forms      formCache
	pragmas    map[string]int // the methods' settings
	args       []value.Value  // of a logged write
	// ctx is the running statement's, for the functions that it calls.
	ctx context.Context

	tended   heap.Activity     // after the last housekeeping, with the commits since
	versions map[string]uint32 // of each database, after its last housekeeping
	wrote    bool              // in the open transaction
}

// NewSession takes over a connection, which it closes even if it fails.
func (p *Pool) NewSession(sqlite *sqlite3.SQLiteConn) (*Session, error) {
	s := &Session{pool: p, versions: map[string]uint32{}, pragmas: map[string]int{}, ctx: context.Background()}
	_, err := p.attach(sqlite, func(conn *heap.Conn) error {
		s.conn, s.schemas = conn, schema.NewCache(conn, schema.Options{MemoryLimit: p.MemoryLimit, OpenBackground: p.openBackground})
		s.editor = ddl.NewEditor(conn, s.schemas, &p.dropped)
		return inspect.Register(conn, s.schemas, func() context.Context { return s.ctx })
	})
	if err != nil {
		return nil, err
	}
	return s, nil
}

// SQLite returns the underlying connection, with which the caller may change anything.
func (s *Session) SQLite() *sqlite3.SQLiteConn {
	s.Disturb()
	s.conn.Forget()
	return s.conn.SQLite
}

// Disturb precedes anything that may undo changes under the rows that are open.
func (s *Session) Disturb() {
	s.conn.Settle()
	s.conn.Disturb()
}

// Close finishes housekeeping and closes the connection.
func (s *Session) Close() error {
	s.conn.Settle()
	s.finish(context.Background(), s.schemas.Schemas())
	s.schemas.Close()
	return s.conn.Close()
}

// mustNotRead reports that a read of the engine's own would end the deferral of
// foreign keys that the application has set up for its next transaction.
func (s *Session) mustNotRead() bool { return s.conn.DefersKeys() && s.conn.IsIdle() }

package exec

import (
	"context"
	"errors"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mattn/go-sqlite3"
	"golang.org/x/text/language"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
	"github.com/biscuitsql/biscuitsql/visibility"
)

// Pool is what the connections of one pool share.
type Pool struct {
	MemoryLimit int
	Locale      language.Tag
	// OpenReader opens a read-only connection to a file, for background work.
	OpenReader func(file string) (*sqlite3.SQLiteConn, error)
	// Hook, if set, prepares each connection after the engine has.
	Hook func(*sqlite3.SQLiteConn) error

	mu     sync.Mutex
	ghosts []ghost
}

// attach takes over a new connection.
func (p *Pool) attach(sqlite *sqlite3.SQLiteConn, more func(*heap.Conn) error) (*heap.Conn, error) {
	conn, err := heap.Attach(sqlite)
	if err != nil {
		return nil, err
	}
	err = addTextFunctions(conn, p.Locale)
	if err == nil && more != nil {
		err = more(conn)
	}
	if err == nil && p.Hook != nil {
		err = p.Hook(sqlite)
	}
	if err != nil {
		_ = conn.Close()
		return nil, err
	}
	return conn, nil
}

// Session runs one connection's statements.
type Session struct {
	pool       *Pool
	conn       *heap.Conn
	statements statementCache
	readers    map[readerKey]*visibility.Reader
	// ctx is the running statement's, for the functions that it calls.
	ctx context.Context

	known       knowledge
	lookedAt    time.Time // when main was last pinned
	seenChanges int64     // schemaChanges then

	tended               heap.Activity     // after the last housekeeping, with the commits since
	versions             map[string]uint32 // of each database, after its last housekeeping
	wrote, changedSchema bool              // in the open transaction
}

type readerKey struct{ schema, id string }

// knowledge holds for one generation of the connection.
type knowledge struct {
	generation  int
	catalogs    map[string]*catalog.Catalog
	schemas     []string
	definitions map[*heap.Object]sql.Expr
	// These two are read when first needed.
	settings    *settings
	busyTimeout *int64
}

// schemaChanges counts the process's changes of schema, so that its other
// connections look again at once.
var schemaChanges atomic.Int64

// lookAgainAfter is how long another process's first index may go unnoticed by
// statements that have no pattern.
const lookAgainAfter = 100 * time.Millisecond

// NewSession takes over a connection, which it closes even if it fails.
func (p *Pool) NewSession(sqlite *sqlite3.SQLiteConn) (*Session, error) {
	s := &Session{pool: p, readers: map[readerKey]*visibility.Reader{}, versions: map[string]uint32{}, ctx: context.Background()}
	if _, err := p.attach(sqlite, s.addIntrospection); err != nil {
		return nil, err
	}
	return s, nil
}

// SQLite returns the underlying connection, with which the caller may change anything.
func (s *Session) SQLite() *sqlite3.SQLiteConn {
	s.conn.Settle()
	s.conn.Forget()
	return s.conn.SQLite
}

// Close finishes housekeeping and closes the connection.
func (s *Session) Close() error {
	s.conn.Settle()
	if len(s.readers) > 0 && s.conn.IsIdle() {
		s.housekeep(s.current().schemas, (*visibility.Reader).Finish)
	}
	for _, reader := range s.readers {
		reader.Close()
	}
	clear(s.readers)
	return s.conn.Close()
}

// current drops what an earlier generation knew.
func (s *Session) current() *knowledge {
	if s.known.catalogs == nil || s.known.generation != s.conn.Generation() {
		s.known = knowledge{
			generation: s.conn.Generation(), schemas: s.conn.Schemas(),
			catalogs: map[string]*catalog.Catalog{}, definitions: map[*heap.Object]sql.Expr{},
		}
	}
	return &s.known
}

func (s *Session) isDueALook() bool {
	return s.seenChanges != schemaChanges.Load() || time.Since(s.lookedAt) > lookAgainAfter
}

// look finds out whether main's schema has changed, and loads it if so.
func (s *Session) look() error {
	s.lookedAt, s.seenChanges = time.Now(), schemaChanges.Load()
	_, err := s.fresh("main")
	return err
}

// fresh returns a database's catalog as it now is.
func (s *Session) fresh(schema string) (*catalog.Catalog, error) {
	if err := s.conn.Pin(schema); err != nil {
		return nil, err
	}
	defer s.conn.Unpin(schema)
	return s.catalog(schema)
}

// catalog returns a database's catalog as last seen in this generation.
func (s *Session) catalog(schema string) (*catalog.Catalog, error) {
	if c := s.current().catalogs[schema]; c != nil {
		return c, nil
	}
	c, err := catalog.Load(s.conn, schema)
	if err != nil {
		return nil, err
	}
	s.current().catalogs[schema] = c
	s.rebind(c)
	return c, nil
}

// rebind gives each of a catalog's tables a reader, and closes the others'.
func (s *Session) rebind(c *catalog.Catalog) {
	var options visibility.Options
	if len(c.Tables) > 0 {
		options = s.optionsFor(c.Schema)
	}
	for key, reader := range s.readers {
		t := c.ByID(key.id)
		dropped := key.schema == c.Schema && (t == nil || t.Feed == nil)
		if dropped {
			reader.Discard()
		}
		if dropped || s.schemaNamed(key.schema) == "" {
			reader.Close()
			delete(s.readers, key)
		}
	}
	for _, t := range c.Tables {
		if key := (readerKey{c.Schema, t.ID}); s.readers[key] != nil {
			s.readers[key].Rebind(t, options)
		} else if t.Feed != nil {
			s.readers[key] = visibility.NewReader(s.conn, t, options)
		}
	}
}

func (s *Session) optionsFor(schema string) visibility.Options {
	file := s.conn.SQLite.GetFilename(schema)
	options := visibility.Options{File: file, MemoryLimit: s.pool.MemoryLimit}
	mode, err := s.conn.Pragma(sql.Quote(schema) + ".locking_mode")
	if _, missing := os.Stat(file); errors.Join(err, missing) == nil && mode.String() == "normal" {
		pool := s.pool
		options.Open = func() (*heap.Conn, error) {
			sqlite, err := pool.OpenReader(file)
			if err != nil {
				return nil, err
			}
			return pool.attach(sqlite, nil)
		}
	}
	return options
}

// schemaNamed returns the connection's spelling of a database's name, or "".
func (s *Session) schemaNamed(name string) string {
	for _, schema := range s.current().schemas {
		if sql.SameName(schema, name) {
			return schema
		}
	}
	return ""
}

// searchPath returns the databases in which SQLite looks for a name.
func (s *Session) searchPath(schema string) []string {
	if schema == "" {
		return append([]string{"temp", "main"}, s.current().schemas[2:]...)
	}
	if schema = s.schemaNamed(schema); schema != "" {
		return []string{schema}
	}
	return nil
}

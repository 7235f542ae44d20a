// Package schema is what one connection knows of its databases: their catalogs,
// a reader for each indexed table, and the settings that bear on what a statement
// means. All of it holds for one generation of the connection.
package schema

import (
	"sync/atomic"
	"time"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
)

// Options are what the connections of one pool share.
type Options struct {
	MemoryLimit int
	// OpenBackground opens a read-only connection to a file.
	OpenBackground func(file string) (*heap.Conn, error)
}

// Cache is for the goroutine that has the connection.
type Cache struct {
	conn    *heap.Conn
	options Options
	indexed map[string]*database // those that have indexes, by name
	loaders map[string]*catalog.Loader
	known   knowledge
	// repaired has the databases that have been repaired since they were last tended.
	repaired map[string]bool

	lookedAt    time.Time // when main was last pinned
	seenChanges int64     // changes then
}

// knowledge holds for one generation.
type knowledge struct {
	generation int
	catalogs   map[string]*catalog.Catalog
	schemas    []string
	// These two are read when first needed.
	settings    *Settings
	busyTimeout *int64
}

// NewCache returns a cache, which must be closed before the connection is.
func NewCache(conn *heap.Conn, options Options) *Cache {
	return &Cache{
		conn: conn, options: options,
		indexed: map[string]*database{}, loaders: map[string]*catalog.Loader{}, repaired: map[string]bool{},
	}
}

// current drops what an earlier generation knew.
func (c *Cache) current() *knowledge {
	if c.known.catalogs == nil || c.known.generation != c.conn.Generation() {
		c.known = knowledge{generation: c.conn.Generation(), schemas: c.conn.Schemas(), catalogs: map[string]*catalog.Catalog{}}
	}
	return &c.known
}

// changes counts the process's changes of schema.
var changes atomic.Int64

// AnnounceChange has the process's other connections look again at once.
func AnnounceChange() { changes.Add(1) }

// LookAgainAfter is how long another process's first index may go unnoticed by
// statements that have no pattern.
const LookAgainAfter = 100 * time.Millisecond

// IsDueALook reports whether main's schema may have changed unnoticed.
func (c *Cache) IsDueALook() bool {
	return c.seenChanges != changes.Load() || time.Since(c.lookedAt) > LookAgainAfter
}

// Look finds out whether main's schema has changed, and loads it if so.
func (c *Cache) Look() error {
	c.lookedAt, c.seenChanges = time.Now(), changes.Load()
	_, err := c.Fresh("main")
	return err
}

// KnowsMain reports whether main's catalog has been loaded in this generation.
func (c *Cache) KnowsMain() bool { return c.current().catalogs["main"] != nil }

// Fresh returns a database's catalog as it now is.
func (c *Cache) Fresh(schema string) (*catalog.Catalog, error) {
	if err := c.conn.Pin(schema); err != nil {
		return nil, err
	}
	defer c.conn.Unpin(schema)
	return c.Catalog(schema)
}

// Catalog returns a database's catalog as last seen in this generation.
func (c *Cache) Catalog(schema string) (*catalog.Catalog, error) {
	if known := c.current().catalogs[schema]; known != nil {
		return known, nil
	}
	loaded, err := c.Load(schema)
	if err != nil {
		return nil, err
	}
	c.current().catalogs[schema] = loaded
	c.openReaders(loaded)
	return loaded, nil
}

// Load returns a copy of a database's catalog as it now is, for the caller to edit.
func (c *Cache) Load(schema string) (*catalog.Catalog, error) {
	if c.loaders[schema] == nil {
		c.loaders[schema] = catalog.NewLoader(c.conn, schema)
	}
	return c.loaders[schema].Load()
}

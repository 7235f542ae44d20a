// Package schema is what one connection knows of its databases: their catalogs,
// a reader for each indexed table, and the settings that bear on what a statement
// means. All of it holds for one generation of the connection.
package schema

import (
	"errors"
	"os"
	"sync/atomic"
	"time"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
	"github.com/biscuitsql/biscuitsql/visibility"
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
	readers map[readerKey]*visibility.Reader
	loaders map[string]*catalog.Loader
	known   knowledge

	lookedAt    time.Time // when main was last pinned
	seenChanges int64     // changes then
}

type readerKey struct{ schema, id string }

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
	return &Cache{conn: conn, options: options, readers: map[readerKey]*visibility.Reader{}, loaders: map[string]*catalog.Loader{}}
}

// Close closes the readers.
func (c *Cache) Close() {
	for _, reader := range c.readers {
		reader.Close()
	}
	clear(c.readers)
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

// lookAgainAfter is how long another process's first index may go unnoticed by
// statements that have no pattern.
const lookAgainAfter = 100 * time.Millisecond

// IsDueALook reports whether main's schema may have changed unnoticed.
func (c *Cache) IsDueALook() bool {
	return c.seenChanges != changes.Load() || time.Since(c.lookedAt) > lookAgainAfter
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
	c.rebind(loaded)
	return loaded, nil
}

// Load returns a copy of a database's catalog as it now is, for the caller to edit.
func (c *Cache) Load(schema string) (*catalog.Catalog, error) {
	if c.loaders[schema] == nil {
		c.loaders[schema] = catalog.NewLoader(c.conn, schema)
	}
	return c.loaders[schema].Load()
}

// Reader returns the reader of a table in this generation's catalog, or nil if
// none of the table's indexes holds anything.
func (c *Cache) Reader(schema string, t *catalog.Table) *visibility.Reader {
	return c.readers[readerKey{schema, t.ID}]
}

// Readers yields each open reader with its database.
func (c *Cache) Readers(yield func(schema string, reader *visibility.Reader) bool) {
	for key, reader := range c.readers {
		if !yield(key.schema, reader) {
			return
		}
	}
}

// HasAnyReader reports whether any database has an indexed table in use.
func (c *Cache) HasAnyReader() bool { return len(c.readers) > 0 }

// HasReaders is HasAnyReader for one database.
func (c *Cache) HasReaders(schema string) bool {
	for key := range c.readers {
		if key.schema == schema {
			return true
		}
	}
	return false
}

// rebind gives each of a catalog's tables a reader, and closes the others'.
func (c *Cache) rebind(loaded *catalog.Catalog) {
	var options visibility.Options
	tables, _ := loaded.Tables()
	if len(tables) > 0 {
		options = c.optionsFor(loaded.Schema)
	}
	for key, reader := range c.readers {
		t := loaded.ByID(key.id)
		dropped := key.schema == loaded.Schema && (t == nil || t.Feed == nil)
		if dropped {
			reader.Discard()
		}
		if dropped || c.Named(key.schema) == "" {
			reader.Close()
			delete(c.readers, key)
		}
	}
	for _, t := range tables {
		if key := (readerKey{loaded.Schema, t.ID}); c.readers[key] != nil {
			c.readers[key].Rebind(t, options)
		} else if t.Feed != nil {
			c.readers[key] = visibility.NewReader(c.conn, t, options)
		}
	}
}

func (c *Cache) optionsFor(schema string) visibility.Options {
	file := c.conn.SQLite.GetFilename(schema)
	options := visibility.Options{File: file, MemoryLimit: c.options.MemoryLimit}
	mode, err := c.conn.Pragma(sql.Quote(schema) + ".locking_mode")
	if _, missing := os.Stat(file); errors.Join(err, missing) == nil && mode.String() == "normal" {
		open := c.options.OpenBackground
		options.Open = func() (*heap.Conn, error) { return open(file) }
	}
	return options
}

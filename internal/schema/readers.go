package schema

import (
	"errors"
	"os"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
	"github.com/biscuitsql/biscuitsql/visibility"
)

// database has a reader for each indexed table, which keeps the table's indexes in
// memory for as long as any connection is open. But a reader is bound to its table,
// which takes resolving that, only when it is asked for.
type database struct {
	catalog *catalog.Catalog // the last that was loaded
	options visibility.Options
	readers map[string]*visibility.Reader // by the tables' ids
	// unsettled has the tables that were bound in a transaction, which may be undone.
	unsettled map[string]bool
}

// Close closes the readers.
func (c *Cache) Close() {
	for schema := range c.indexed {
		c.closeDatabase(schema)
	}
}

func (c *Cache) closeDatabase(schema string) {
	for _, reader := range c.indexed[schema].readers {
		reader.Close()
	}
	delete(c.indexed, schema)
}

// Reader returns the reader of a table in this generation's catalog, or nil if
// none of the table's indexes holds anything.
func (c *Cache) Reader(schema string, t *catalog.Table) *visibility.Reader {
	d := c.indexed[schema]
	if d == nil || d.readers[t.ID] == nil {
		return nil
	}
	if reader := d.readers[t.ID]; reader.Table() == t && t.Generation == c.conn.Generation() {
		return reader
	}
	if c.conn.InTransaction() {
		d.unsettled[t.ID] = true
	}
	return d.bind(t.ID)
}

func (d *database) bind(id string) *visibility.Reader {
	reader, t := d.readers[id], d.catalog.ByID(id)
	if reader == nil || t == nil || t.Feed == nil {
		return nil
	}
	if reader.Table() != t {
		reader.Rebind(t, d.options)
	}
	return reader
}

// Settle follows a transaction that changed the schema. It binds the readers that
// the transaction used to the catalogs that it has left, which tells them whether
// what they built was committed.
func (c *Cache) Settle() {
	for schema, d := range c.indexed {
		if _, err := c.Fresh(schema); err != nil {
			continue // At worst an index is loaded from its checkpoint.
		}
		for id := range d.unsettled {
			d.bind(id)
		}
		clear(d.unsettled)
	}
}

// Tend calls tend with a database's readers. It spares itself the resolving of a
// table that no statement has looked up, and whose reader is idle.
func (c *Cache) Tend(schema string, isIdle func(*visibility.Reader) bool, tend func(*visibility.Reader)) {
	d := c.indexed[schema]
	if d == nil {
		return
	}
	repaired := c.repaired[schema]
	delete(c.repaired, schema)
	for _, id := range d.catalog.LiveIDs() {
		reader, touched := d.readers[id], repaired || d.catalog.IsResolved(id)
		if reader == nil || !touched && isIdle(reader) {
			continue
		}
		if reader := d.bind(id); reader != nil {
			tend(reader)
		}
	}
}

// NoteRepair has the next Tend spare no table, since any may have lost its checkpoint.
func (c *Cache) NoteRepair(schema string) { c.repaired[schema] = true }

// Readers yields each open reader with its database. It binds none.
func (c *Cache) Readers(yield func(schema string, reader *visibility.Reader) bool) {
	for schema, d := range c.indexed {
		for _, reader := range d.readers {
			if !yield(schema, reader) {
				return
			}
		}
	}
}

// HasAnyReader reports whether any database has an indexed table in use.
func (c *Cache) HasAnyReader() bool { return len(c.indexed) > 0 }

// HasReaders is HasAnyReader for one database.
func (c *Cache) HasReaders(schema string) bool { return c.indexed[schema] != nil }

// openReaders gives each of a catalog's tables a reader, and closes the others'.
func (c *Cache) openReaders(loaded *catalog.Catalog) {
	for schema := range c.indexed {
		if c.Named(schema) == "" {
			c.closeDatabase(schema)
		}
	}
	d := c.indexed[loaded.Schema]
	if d == nil {
		d = &database{unsettled: map[string]bool{}}
	}
	d.catalog = loaded
	if !loaded.IsEmpty() {
		d.options = c.optionsFor(loaded.Schema)
	}
	c.matchReaders(d)
	c.indexed[loaded.Schema] = d
	if len(d.readers) == 0 {
		delete(c.indexed, loaded.Schema)
	}
}

func (c *Cache) matchReaders(d *database) {
	old := d.readers
	d.readers = make(map[string]*visibility.Reader, len(old))
	var opened *visibility.Reader
	for _, id := range d.catalog.LiveIDs() {
		switch {
		case old[id] != nil:
			d.readers[id] = old[id]
		case opened != nil:
			d.readers[id] = opened.Beside(d.catalog.Outline(id))
		default:
			opened = visibility.NewReader(c.conn, d.catalog.Outline(id), d.options)
			d.readers[id] = opened
		}
	}
	for id, reader := range old {
		if d.readers[id] == nil {
			reader.Discard()
			reader.Close()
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

package catalog

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Format is the version of what this release stores.
const Format = 2

const tableName = heap.Prefix + "catalog"

// Catalog is one database's indexes, as one connection saw them.
type Catalog struct {
	Schema  string
	Objects heap.Objects
	// Newer reports a format or a method that this release does not know. Such a
	// database is read and written as if it had no index.
	Newer bool

	loader     *Loader
	conn       *heap.Conn
	generation int // the connection's, when it was loaded
	schema     *snapshot

	tables []*Table
	byID   map[string]*Table

	// stamp is the stored one, and history is what it tells of the schema since.
	stamp   int64
	history history
	// untidy says that a row, or a resolved table's helpers, need mending.
	untidy bool
	// damaged has the rows that could not be read.
	damaged []int64
	// err is why a table could not be resolved. Such a catalog cannot be saved.
	err error
}

// Exists reports whether a database has a catalog, as far as SQLite's own copy of
// the schema tells. It starts no transaction.
func Exists(conn *heap.Conn, schema string) bool {
	return conn.Compiles("SELECT 1 FROM " + heap.Qualified(schema, tableName))
}

// IsEmpty reports whether no table has an index.
func (c *Catalog) IsEmpty() bool { return len(c.tables) == 0 }

// SchemaVersion returns SQLite's count of changes of schema, or 0 if the database
// has no helper object.
func (c *Catalog) SchemaVersion() int64 { return c.schema.version }

// NeedsRepair reports whether Save is known to have something to mend.
func (c *Catalog) NeedsRepair() bool {
	return !c.IsEmpty() && (c.untidy || c.history == onlyCreations || c.history == unknown)
}

// LiveIDs returns the ids of the tables that exist. It resolves only those that have
// lost their triggers, which is how a dropped table looks.
func (c *Catalog) LiveIDs() []string {
	ids := make([]string, 0, len(c.tables))
	for _, t := range c.tables {
		if t.attached || c.resolved(t) == nil || t.Feed != nil {
			ids = append(ids, t.ID)
		}
	}
	return ids
}

// Outline stands in for a table that has not been resolved, and so is not known to
// be tracked.
func (c *Catalog) Outline(id string) *Table {
	return &Table{ID: id, Heap: &heap.Table{Schema: c.Schema}, Untracked: true}
}

// Has reports whether a table has that id, and does not resolve it.
func (c *Catalog) Has(id string) bool { return c.byID[id] != nil }

// IsResolved reports whether the table with that id has been looked up.
func (c *Catalog) IsResolved(id string) bool { return c.Has(id) && c.byID[id].resolved }

// IsIndexed reports whether a table of that name has indexes, and does not resolve it.
func (c *Catalog) IsIndexed(name string) bool { return c.named(name) != nil }

func (c *Catalog) named(name string) *Table {
	return c.first(func(t *Table) bool { return sql.SameName(t.Name, name) })
}

func (c *Catalog) first(test func(*Table) bool) *Table {
	if i := slices.IndexFunc(c.tables, test); i >= 0 {
		return c.tables[i]
	}
	return nil
}

// Tables resolves every table, and so takes time in proportion to the file.
func (c *Catalog) Tables() ([]*Table, error) {
	for _, t := range c.tables {
		if c.resolved(t) == nil {
			return nil, c.err
		}
	}
	return c.tables, nil
}

// ByID returns the table with that id, or nil.
func (c *Catalog) ByID(id string) *Table { return c.resolved(c.byID[id]) }

// ByName returns the indexed table with that name, or nil.
func (c *Catalog) ByName(name string) *Table {
	t := c.resolved(c.named(name))
	if t == nil || t.Heap == nil {
		return nil
	}
	return t
}

// Find returns the index with that name and its table, or nil.
func (c *Catalog) Find(name string) (*Table, *Index) {
	t := c.resolved(c.first(func(t *Table) bool { return t.index(name) != nil }))
	if t == nil {
		return nil, nil
	}
	return t, t.index(name)
}

// Stored returns the index with that name as the file records it, or nil. Unlike
// Find, it is still right after the schema has changed.
func (c *Catalog) Stored(name string) *Index {
	for _, t := range c.tables {
		if t.record != nil && t.record.index(name) != nil {
			return t.record.index(name)
		}
	}
	return nil
}

// Object returns the table, view or b-tree index with that name, or nil.
func (c *Catalog) Object(name string) *heap.Object {
	return c.Objects.Find(name, "table", "view", "index")
}

// resolved returns t, which may be nil, once it has been resolved. If SQLite cannot
// describe the table just now, it returns nil, which only makes statements scan.
// A new generation then keeps that answer from being remembered.
func (c *Catalog) resolved(t *Table) *Table {
	if t == nil || t.resolved {
		return t
	}
	if err := c.resolve(t); err != nil {
		c.err = err
		c.conn.Forget()
		return nil
	}
	return t
}

package catalog

import (
	"fmt"
	"hash/fnv"
	"slices"
	"strconv"
	"strings"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Format is the version of what this release stores.
const Format = 2

const tableName = heap.Prefix + "catalog"

// Catalog is one database's indexes, as one connection saw them.
type Catalog struct {
	Schema  string
	Objects heap.Objects
	Tables  []*Table
	// Newer reports a format that this release does not know. Such a database is
	// read and written as if it had no index.
	Newer bool
	// SchemaVersion is read only if the database is InUse.
	SchemaVersion int64

	conn  *heap.Conn
	stamp int64
}

// Load reads a database's catalog.
func Load(conn *heap.Conn, schema string) (*Catalog, error) {
	if err := conn.Pin(schema); err != nil {
		return nil, err
	}
	defer conn.Unpin(schema)
	c := &Catalog{Schema: schema, conn: conn}
	err := c.readSchema()
	if err == nil && c.InUse() {
		err = c.readRows()
		c.recoverRows()
	}
	for i := 0; err == nil && i < len(c.Tables); i++ {
		err = c.resolve(c.Tables[i])
	}
	return c, err
}

// Exists reports whether a database has a catalog, as far as SQLite's own copy of
// the schema tells. It starts no transaction.
func Exists(conn *heap.Conn, schema string) bool {
	stmt, err := conn.Prepare("SELECT 1 FROM " + heap.Qualified(schema, tableName))
	stmt.Close()
	return err == nil
}

// InUse reports whether the database has any helper object.
func (c *Catalog) InUse() bool {
	return slices.ContainsFunc(c.Objects, func(o heap.Object) bool { return heap.IsHelper(o.Name) })
}

func (c *Catalog) readSchema() (err error) {
	if c.Objects, err = c.conn.Objects(c.Schema); err != nil || !c.InUse() {
		return err
	}
	version, err := c.conn.Pragma(sql.Quote(c.Schema) + ".schema_version")
	hash := fnv.New64a()
	_, _ = fmt.Fprint(hash, version.Int, c.Objects)
	c.stamp, c.SchemaVersion = int64(hash.Sum64()), version.Int
	return err
}

func (c *Catalog) table() string { return heap.Qualified(c.Schema, tableName) }

func (c *Catalog) readRows() error {
	if c.Objects.Find(tableName, "table") == nil {
		return nil
	}
	return c.conn.QueryOnce("SELECT * FROM "+c.table(), nil, func(row []value.Value) error {
		if c.Newer = c.Newer || len(row) != 5 || row[1].Int > Format; c.Newer {
			c.Tables = nil
			return heap.Stop
		}
		t := &Table{ID: strconv.FormatInt(row[0].Int, 16), format: row[1].Int, epoch: row[3].Int, stamp: row[4].Int}
		if t.decode(row[2].Bytes) {
			c.Tables = append(c.Tables, t)
		}
		return nil
	})
}

// recoverRows reads the definitions that are missing from the catalog table out
// of the triggers.
func (c *Catalog) recoverRows() {
	for _, o := range c.Objects {
		id, role, _ := strings.Cut(strings.TrimPrefix(o.Name, heap.Prefix), "_")
		if c.Newer || !heap.IsHelper(o.Name) || role != heap.InsertRole || c.ByID(id) != nil {
			continue
		}
		format, data := readNote(o.SQL)
		t := &Table{ID: id, format: format}
		if format > Format {
			c.Newer, c.Tables = true, nil
		} else if t.decode(data) {
			c.Tables = append(c.Tables, t)
		}
	}
}

// ByID returns the table with that id, or nil.
func (c *Catalog) ByID(id string) *Table {
	for _, t := range c.Tables {
		if t.ID == id {
			return t
		}
	}
	return nil
}

// ByName returns the indexed table with that name, or nil.
func (c *Catalog) ByName(name string) *Table {
	for _, t := range c.Tables {
		if t.Heap != nil && sql.SameName(t.Heap.Name, name) {
			return t
		}
	}
	return nil
}

// Find returns the index with that name and its table, or nil.
func (c *Catalog) Find(name string) (*Table, *Index) {
	for _, t := range c.Tables {
		for _, index := range t.Indexes {
			if sql.SameName(index.Name, name) {
				return t, index
			}
		}
	}
	return nil, nil
}

// NeedsRepair reports whether Save has anything to mend.
func (c *Catalog) NeedsRepair() bool {
	return slices.ContainsFunc(c.Tables, func(t *Table) bool { return t.untidy || t.stamp != c.stamp || t.format != Format })
}

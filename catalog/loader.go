package catalog

import (
	"strings"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// Loader reads one database's catalog again and again, and does not parse twice
// what has not changed.
type Loader struct {
	conn   *heap.Conn
	schema string

	last    *snapshot
	records map[int64]*record // by their rows' ids
}

// NewLoader returns a Loader that has read nothing.
func NewLoader(conn *heap.Conn, schema string) *Loader { return &Loader{conn: conn, schema: schema} }

// Load reads a database's catalog once.
func Load(conn *heap.Conn, schema string) (*Catalog, error) { return NewLoader(conn, schema).Load() }

// Load reads the catalog as it now is. The caller may edit what it gets.
func (l *Loader) Load() (*Catalog, error) {
	if err := l.conn.Pin(l.schema); err != nil {
		return nil, err
	}
	defer l.conn.Unpin(l.schema)
	if c := l.loadWithLastSchema(); c != nil {
		return c, nil
	}
	read, err := readSnapshot(l.conn, l.schema)
	if err != nil {
		return nil, err
	}
	l.last = read
	return l.loadRows()
}

// Reload is Load after the connection's own change of schema. It must have held the
// write lock since the catalog was loaded.
func (c *Catalog) Reload() (*Catalog, error) {
	if err := c.conn.Pin(c.Schema); err != nil {
		return nil, err
	}
	defer c.conn.Unpin(c.Schema)
	now, err := c.schema.readNext(c.conn, c.Schema)
	if err != nil {
		return nil, err
	}
	c.loader.last = now
	return c.loader.loadRows()
}

// loadWithLastSchema returns nil unless the schema is the one that was last read.
// SQLite's version of it would not tell by itself, since a number comes again after
// a rollback. But a file that has both that version and its stamp has that schema.
func (l *Loader) loadWithLastSchema() *Catalog {
	if l.last == nil || !l.last.hasCatalog {
		return nil
	}
	version, err := schemaVersion(l.conn, l.schema)
	if err != nil || version != l.last.version {
		return nil
	}
	c, err := l.loadRows()
	if err != nil || c.history != unchanged {
		return nil
	}
	return c
}

func (l *Loader) table() string { return heap.Qualified(l.schema, tableName) }

// loadRows makes a catalog of the last schema and the rows that the file now has.
func (l *Loader) loadRows() (*Catalog, error) {
	c := &Catalog{
		Schema: l.schema, Objects: l.last.objects,
		loader: l, conn: l.conn, generation: l.conn.Generation(), schema: l.last,
		byID: make(map[string]*Table, len(l.records)),
	}
	if err := l.readRows(c); err != nil {
		return nil, err
	}
	c.history = c.schema.historySince(c.stamp)
	if c.history != unchanged || c.untidy || len(c.tables) < len(c.schema.tracked) {
		c.recoverRows()
	}
	if c.Newer {
		c.tables, c.byID = nil, nil
	}
	return c, nil
}

// stampRow is the id of the row that holds the stamp.
const stampRow = 0

func (l *Loader) readRows(c *Catalog) error {
	if !c.schema.hasCatalog {
		return nil
	}
	records := make(map[int64]*record, len(l.records))
	err := l.conn.QueryOnce("SELECT * FROM "+l.table(), nil, func(values []value.Value) error {
		r, known := readRow(values)
		switch {
		case !known:
			c.Newer = true
			return heap.Stop
		case r.id == stampRow:
			c.stamp = r.stamp
			return nil
		}
		found := l.records[r.id]
		if found == nil || found.row != r {
			found = decodeRow(r)
		}
		if found == nil || records[r.id] != nil {
			c.damaged, c.untidy = append(c.damaged, r.id), true
			return nil
		}
		records[r.id] = found
		c.add(found)
		return nil
	})
	l.records = records
	return err
}

// recoverRows reads the definitions that the catalog table lacks out of the triggers.
func (c *Catalog) recoverRows() {
	for _, o := range c.Objects {
		id, ours := helperID(o.Name)
		if !ours || !strings.HasSuffix(o.Name, id+"_"+heap.InsertRole) || c.Has(id) {
			continue
		}
		format, data := readNote(o.SQL)
		if format > Format {
			c.Newer = true
		} else if found := decodeNote(id, format, data); found != nil {
			c.add(found)
		}
	}
}

// add gives a record its table, unresolved.
func (c *Catalog) add(r *record) {
	t := &Table{ID: r.tableID, definition: r.definition, record: r}
	t.followTableRename(c.schema)
	c.tables, c.byID[t.ID] = append(c.tables, t), t
	c.Newer = c.Newer || !r.understood
	c.untidy = c.untidy || r.recovered || r.format != Format
}

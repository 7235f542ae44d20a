package catalog

import (
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// Add defines an index, which Save records. It fails if the index does not fit
// the table.
func (c *Catalog) Add(table string, index *Index) error { return c.Restore("", table, index) }

// Restore is Add for an index whose table once had an id. The helpers get their
// old names, so that a tool which replays them finds them there.
func (c *Catalog) Restore(id, table string, index *Index) error {
	if c.Newer {
		return heap.NewError("database %s has indexes of a newer format than this driver's %d", c.Schema, Format)
	}
	described, err := c.conn.Describe(c.Schema, table, c.Objects)
	if err == nil {
		_, err = index.columns(described)
	}
	if err == nil {
		err = index.checkFunctions(c.conn)
	}
	if err != nil {
		return err
	}
	t := c.ByName(table)
	if t == nil {
		if id == "" || c.ByID(id) != nil {
			id = strconv.FormatInt(1<<44|rand.Int64N(1<<44), 16)
		}
		t = &Table{ID: id, definition: definition{Name: described.Name}}
		c.Tables = append(c.Tables, t)
	}
	index.ID = newID()
	t.Indexes, t.renewed = append(t.Indexes, index), true
	return c.resolve(t)
}

// Remove forgets an index, if there is one of that name.
func (c *Catalog) Remove(name string) error {
	t, index := c.Find(name)
	if t == nil {
		return nil
	}
	t.Indexes = slices.DeleteFunc(t.Indexes, func(other *Index) bool { return other == index })
	t.renewed = t.renewed || !index.Dormant
	return c.resolve(t)
}

// Renew has Save give the table a new identity, so that its indexes are built again.
func (t *Table) Renew() {
	t.renewed = true
	for _, index := range t.Indexes {
		index.ID = newID()
	}
}

// Replaceable reports whether creating an index of the same name is no mistake.
func (t *Table) Replaceable(index *Index) bool { return index.Dormant || index.Revived || !t.attached }

// Save records the catalog and brings the helpers into line with it. It needs
// the write lock. If the driver has just changed the schema, before is the
// catalog as it stood, and otherwise c itself. It returns the ids of the tables
// that have a new identity.
func (c *Catalog) Save(before *Catalog) (renewed []string, err error) {
	if c.Newer {
		return nil, nil
	}
	defer c.conn.Forget()
	c.Tables = slices.DeleteFunc(c.Tables, func(t *Table) bool { return len(t.Indexes) == 0 })
	for _, t := range c.Tables {
		if old := before.ByID(t.ID); t.continues(old) {
			t.epoch = old.Identity
		} else {
			t.epoch, t.renewed, renewed = rand.Int64(), true, append(renewed, t.ID)
		}
	}
	if err = c.dropStale(); err == nil && len(c.Tables) > 0 {
		err = c.install()
	}
	return renewed, err
}

// continues reports whether the log has every change since old.
func (t *Table) continues(old *Table) bool {
	return old != nil && !old.Untracked && t.attached && !t.renewed && len(t.Columns) == len(old.Columns)
}

// dropStale drops the helpers that are to be made again or are no longer needed.
func (c *Catalog) dropStale() error {
	keep := heap.Objects{}
	if len(c.Tables) > 0 {
		keep = append(keep, heap.Object{Type: "table", Name: tableName})
	}
	for _, t := range c.Tables {
		if t.Feed != nil {
			t.Watched = t.watched()
			for _, index := range t.Indexes {
				index.Revived = index.Revived || !t.attached && t.stamp != 0
			}
		}
		keep = append(keep, t.keepable(c.Objects)...)
	}
	for _, kind := range []string{"trigger", "table"} {
		for _, o := range c.Objects {
			if o.Type == kind && IsOurs(o.Name) && keep.Find(o.Name, kind) == nil {
				if err := c.conn.Exec("DROP " + kind + " " + heap.Qualified(c.Schema, o.Name)); err != nil {
					return err
				}
			}
		}
	}
	return c.readSchema()
}

// IsOurs reports whether a name is a helper's, and does not merely start like one.
func IsOurs(name string) bool {
	const idSize = 12
	if !heap.IsHelper(name) || len(name) <= len(heap.Prefix)+idSize {
		return name == tableName
	}
	_, err := strconv.ParseInt(name[len(heap.Prefix):][:idSize], 16, 64)
	return err == nil
}

// keepable returns the helpers that stay as they are. The triggers go together,
// so that they are made again as the table's newest.
func (t *Table) keepable(objects heap.Objects) heap.Objects {
	differs := func(helper heap.Object) bool {
		found := objects.Find(helper.Name, helper.Type)
		return found == nil || found.SQL != helper.Create("")
	}
	helpers := t.helpers()
	outdated := t.renewed || t.untidy || slices.ContainsFunc(helpers, differs)
	return slices.DeleteFunc(helpers, func(o heap.Object) bool { return differs(o) || o.Type == "trigger" && outdated })
}

func (c *Catalog) install() error {
	if err := c.createTable(); err != nil {
		return err
	}
	for _, t := range c.Tables {
		for _, helper := range t.helpers() {
			if c.Objects.Find(helper.Name, helper.Type) != nil {
				continue
			}
			if err := c.conn.Exec(helper.Create(c.Schema)); err != nil {
				return err
			}
		}
		if t.renewed && t.Feed != nil {
			if err := t.Feed.Restart(); err != nil {
				return err
			}
		}
	}
	return c.writeRows()
}

// createTable takes three changes of schema where one would do. A dump that is
// read back takes one for each object and may renumber rows, so it must not
// arrive at the same schema version, and with that perhaps at the same stamp. The
// other two are a view's, since no table can be dropped while rows are open.
func (c *Catalog) createTable() error {
	if c.Objects.Find(tableName, "table") != nil {
		return nil
	}
	create := "CREATE TABLE " + c.table() + " (id INTEGER PRIMARY KEY, format INTEGER, definition TEXT, epoch INTEGER, stamp INTEGER)"
	for _, statement := range []string{"CREATE VIEW " + c.table() + " AS SELECT 1", "DROP VIEW " + c.table(), create} {
		if err := c.conn.Exec(statement); err != nil {
			return err
		}
	}
	return nil
}

func (c *Catalog) writeRows() error {
	err := c.readSchema()
	if err == nil {
		err = c.conn.Exec("DELETE FROM " + c.table())
	}
	for i := 0; err == nil && i < len(c.Tables); i++ {
		t := c.Tables[i]
		id, _ := strconv.ParseInt(t.ID, 16, 64)
		err = c.conn.Exec("INSERT INTO "+c.table()+" VALUES (?, ?, ?, ?, ?)",
			value.Int(id), value.Int(Format), value.String(string(t.encode())), value.Int(t.epoch), value.Int(c.stamp))
	}
	return err
}

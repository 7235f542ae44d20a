package catalog

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Add defines an index, which Save records. It fails if the index does not fit
// the table.
func (c *Catalog) Add(table string, index *Index) error { return c.Restore("", table, index) }

// Restore is Add for an index whose table once had an id. The helpers get their
// old names, so that a tool which replays them finds them there.
func (c *Catalog) Restore(id, table string, index *Index) error {
	if c.Newer {
		return heap.NewError("database %s has indexes of a newer format or method than this driver knows", c.Schema)
	}
	described, err := c.conn.Describe(c.Schema, table, c.Objects)
	if err != nil {
		return err
	}
	if _, err := index.columns(described); err != nil {
		return err
	}
	if err := index.checkFunctions(c.conn, described); err != nil {
		return err
	}
	t := c.ByName(table)
	if t == nil {
		t = c.addTable(id, described)
	}
	index.Dormant = false
	t.Indexes = append(t.Indexes, index)
	c.Rebuild(t, index)
	return nil
}

func (c *Catalog) addTable(id string, described *heap.Table) *Table {
	if id == "" || c.Has(id) {
		id = newTableID()
	}
	t := &Table{ID: id, definition: definition{Name: described.Name}, Heap: described, Untracked: true, resolved: true}
	c.tables, c.byID[id] = append(c.tables, t), t
	return t
}

// Remove forgets one of a table's indexes.
func (c *Catalog) Remove(t *Table, index *Index) {
	t.Indexes = slices.DeleteFunc(t.Indexes, func(other *Index) bool { return other == index })
	t.lostAnIndex = true
	c.findColumns(t)
}

// Rebuild gives one of a table's indexes a new ID, so that it is built again.
func (c *Catalog) Rebuild(t *Table, index *Index) {
	index.ID, t.unbuilt = newID(), append(t.unbuilt, index)
	c.findColumns(t)
}

// Renumber has Save give the table a new identity, since its rows may have new keys.
func (t *Table) Renumber() { t.renumbered = true }

// Replaceable reports whether creating an index of the same name is no mistake.
func (t *Table) Replaceable(index *Index) bool { return index.Dormant || index.Revived || !t.attached }

// Follow takes note that the driver has made the one change of schema since before,
// which needed no repair, and that no write came between. It returns the tables that
// the change touches. It must come before any table is looked up.
func (c *Catalog) Follow(before *Catalog) ([]*Table, error) {
	if c.history != unchanged && before.history == unchanged && c.stamp == before.stamp {
		c.history = followed
	}
	names := map[string]bool{}
	for _, o := range c.schema.changedSince(before.schema) {
		id, _ := helperID(o.Name)
		names[sql.Fold(o.Name)], names[sql.Fold(o.Table)], names[id] = true, true, true
	}
	delete(names, "")
	var touched []*Table
	for _, t := range c.tables {
		if t.isAmong(names) && c.resolved(t) != nil {
			touched = append(touched, t)
		}
	}
	return touched, c.err
}

// isAmong reports whether the table, or one of its indexes, goes by one of the names.
func (t *Table) isAmong(names map[string]bool) bool {
	isNamed := func(index *Index) bool { return names[sql.Fold(index.Name)] }
	return names[t.ID] || names[sql.Fold(t.Name)] || names[sql.Fold(t.Former)] || slices.ContainsFunc(t.Indexes, isNamed)
}

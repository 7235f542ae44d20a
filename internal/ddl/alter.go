package ddl

import (
	"context"
	"slices"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
)

// alter runs one of SQLite's own schema statements. If its database has indexes,
// they follow in the same transaction, and so are never in doubt.
func (e *Editor) alter(ctx context.Context, st Statement, ddl sql.DDL) (done bool, err error) {
	schema := e.changedBy(st.Text)
	if schema == "" || !e.hasIndexes(schema) {
		return false, nil
	}
	return true, e.conn.Atomically(func() error {
		before, err := e.lockAndMend(schema)
		if err != nil {
			return err
		}
		if taken, err := e.claimName(before, ddl); taken || err != nil {
			return err
		}
		if err := st.Run(st.Text); err != nil {
			return err
		}
		return e.conn.Unnoticed(func() error { return e.follow(ctx, before) })
	})
}

// claimName checks a new table's, view's or index's name against our indexes. It
// reports true if one has it and the statement says IF NOT EXISTS.
func (e *Editor) claimName(c *catalog.Catalog, ddl sql.DDL) (taken bool, err error) {
	t, index := c.Find(ddl.Name)
	switch {
	case index == nil || ddl.Verb != sql.CreateIndex && ddl.Verb != sql.CreateRelation || index.Dormant:
		return false, nil
	case ddl.Verb == sql.CreateRelation:
		return false, heap.NewError("there is already an index named %s", ddl.Name)
	case t.Replaceable(index) && !ddl.Conditional:
		return false, nil
	case ddl.Conditional:
		return true, nil
	}
	return false, heap.NewError("index %s already exists", ddl.Name)
}

// follow brings a catalog into line with a change of schema that the driver has just made.
func (e *Editor) follow(ctx context.Context, before *catalog.Catalog) error {
	c, err := catalog.Load(e.conn, before.Schema)
	if err != nil {
		return err
	}
	e.reviveDropped(c)
	for _, t := range c.Tables {
		for _, index := range slices.Clone(t.Indexes) {
			if err := e.followIndex(c, before, t, index); err != nil {
				return err
			}
		}
	}
	return e.save(ctx, c, before)
}

func isNameTaken(c *catalog.Catalog, name string) bool {
	return c.Objects.Find(name, "index", "table", "view") != nil
}

func (e *Editor) reviveDropped(c *catalog.Catalog) {
	file := e.conn.SQLite.GetFilename(c.Schema)
	for _, g := range e.dropped.take(file, func(g droppedIndex) bool { return c.Objects.Find(g.table, "table") != nil }) {
		g.index.Revived = true
		if t, _ := c.Find(g.index.Name); t == nil && !isNameTaken(c, g.index.Name) && c.Restore(g.id, g.table, g.index) != nil {
			e.dropped.add(g)
		}
	}
}

// followIndex removes an index that has lost its table, a column or its name.
func (e *Editor) followIndex(c, before *catalog.Catalog, t *catalog.Table, index *catalog.Index) error {
	oldTable, old := before.Find(index.Name)
	switch {
	case index.Dormant && old != nil && !old.Dormant:
		e.dropped.add(droppedIndex{e.conn.SQLite.GetFilename(c.Schema), t.ID, t.Name, index})
	case !isNameTaken(c, index.Name):
		return nil
	case old != nil && !oldTable.Replaceable(old) && !isNameTaken(before, index.Name):
		return heap.NewError("there is already another table or index with this name: %s", index.Name)
	}
	return c.Remove(index.Name)
}

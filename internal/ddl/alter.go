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
	if ddl.Verb != sql.CreateIndex && ddl.Verb != sql.CreateRelation {
		return false, nil
	}
	t, index := c.Find(ddl.Name)
	switch {
	case index == nil || index.Dormant:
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
	c, err := before.Reload()
	if err != nil {
		return err
	}
	touched, err := c.Follow(before)
	if err != nil {
		return err
	}
	e.reviveDropped(c)
	for _, t := range touched {
		for _, index := range slices.Clone(t.Indexes) {
			if err := e.followIndex(c, before, t, index); err != nil {
				return err
			}
		}
	}
	return e.save(ctx, c)
}

// followIndex removes an index that has lost its table, a column or its name.
func (e *Editor) followIndex(c, before *catalog.Catalog, t *catalog.Table, index *catalog.Index) error {
	old := before.Stored(index.Name)
	wasLive := old != nil && !old.Dormant
	switch {
	case index.Dormant && wasLive:
		e.dropped.add(droppedIndex{e.fileOf(c.Schema), t.ID, t.Name, index})
	case c.Object(index.Name) == nil:
		return nil
	case wasLive && !old.Revived && before.Object(index.Name) == nil:
		return heap.NewError("there is already another table or index with this name: %s", index.Name)
	}
	c.Remove(t, index)
	return nil
}

// reviveDropped brings back the dropped indexes whose tables and columns exist again.
func (e *Editor) reviveDropped(c *catalog.Catalog) {
	hasTable := func(d droppedIndex) bool { return c.Objects.Find(d.table, "table") != nil }
	for _, d := range e.dropped.take(e.fileOf(c.Schema), hasTable) {
		if isNameTaken(c, d.index.Name) {
			continue
		}
		d.index.Revived = true
		if err := c.Restore(d.id, d.table, d.index); err != nil {
			e.dropped.add(d) // Its columns may yet come.
		}
	}
}

func (e *Editor) fileOf(schema string) string { return e.conn.SQLite.GetFilename(schema) }

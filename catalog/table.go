package catalog

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Table is the indexes of one table. They share a log, a checkpoint and the
// numbering of rows, which is what lets their sets be combined.
type Table struct {
	ID string
	definition

	// Heap is nil while the table does not exist.
	Heap *heap.Table
	// Columns is what the indexes that are not dormant hold, and Feed reads it.
	// Feed is nil when there is nothing.
	Columns []*Column
	Feed    *heap.Feed
	// Identity is shared by all states of the table between which the log is complete.
	Identity int64
	// Untracked reports that changes may now escape the log.
	Untracked bool
	// Unusable, if set, is why this connection cannot compute the indexed values.
	Unusable string
	// Generation is the connection's when the catalog was loaded.
	Generation int

	record   *record // nil if the table is new to the catalog
	resolved bool    // the fields above are set
	attached bool    // its triggers are on it
	untidy   bool    // a helper is missing, outdated or out of order

	// These are for Save.
	unbuilt     []*Index
	lostAnIndex bool
	renumbered  bool // its rows may have other keys than the log knows of
}

// followTableRename takes the table's name from its triggers.
func (t *Table) followTableRename(schema *snapshot) {
	trigger := schema.updateTrigger(t.ID)
	t.attached = trigger != nil
	switch {
	case t.attached && !sql.SameName(trigger.Table, t.Name):
		t.Name, t.Former = trigger.Table, t.Name
	case !t.attached && !schema.hasTable(t.Name) && schema.hasTable(t.Former):
		t.Name, t.Former = t.Former, ""
	}
}

// resolve finds the table and its columns as they now are.
func (c *Catalog) resolve(t *Table) (err error) {
	t.Heap, err = c.conn.Describe(c.Schema, t.Name, c.schema.on(t.Name))
	if err != nil {
		return err
	}
	t.Indexes = slices.Clone(t.Indexes)
	for i, index := range t.Indexes {
		t.Indexes[i] = index.clone() // The record's are shared.
	}
	t.followColumnRenames(c.schema)
	c.findColumns(t)
	t.inspectHelpers(c.schema)
	t.Identity, t.Generation, t.resolved = c.identity(t), c.generation, true
	c.untidy = c.untidy || t.untidy
	return nil
}

func (t *Table) followColumnRenames(schema *snapshot) {
	if !t.attached {
		return
	}
	now := sql.TriggerColumns(schema.updateTrigger(t.ID).SQL)
	if len(now) < len(t.Watched) {
		return
	}
	for _, index := range t.Indexes {
		index.rename(t.Watched, now)
	}
	t.Watched = now[:len(t.Watched)]
}

// findColumns works out what the table's indexes hold, and which are dormant.
func (c *Catalog) findColumns(t *Table) {
	t.Columns, t.Feed, t.Unusable = nil, nil, ""
	for _, index := range t.Indexes {
		columns, problem := index.columns(t.Heap)
		if index.Dormant && problem == nil {
			// Nothing was logged for it meanwhile, so what it held is of no use.
			index.ID = hashOf(index.ID, c.schema.stamp())
			t.unbuilt = append(t.unbuilt, index)
		}
		index.Dormant = problem != nil
		if index.Dormant {
			continue
		}
		for place, column := range columns {
			column.identify(place)
		}
		t.Columns = append(t.Columns, columns...)
		if err := index.checkFunctions(c.conn, t.Heap); err != nil {
			t.Unusable = err.Error()
		}
	}
	if len(t.Columns) > 0 {
		t.Feed = c.conn.Feed(t.Heap, t.ID, Selection(t.Columns))
	}
}

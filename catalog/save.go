package catalog

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// Change is a table that has gained or lost an index, or has a new identity.
type Change struct {
	TableID string
	Unbuilt []*Index
}

// Save records the tables that have been resolved, and brings their helpers into
// line. The others stay as they are, unless another program has changed the schema.
// It needs the write lock, and the catalog is of no use afterwards. It returns the
// tables whose checkpoints must follow.
func (c *Catalog) Save() (changes []Change, err error) {
	if c.Newer || c.err != nil {
		return nil, c.err
	}
	defer c.conn.Forget()
	if err := c.resolveUnstamped(); err != nil {
		return nil, err
	}
	emptied := c.takeEmptied()
	if err := c.dropOrphans(); err != nil {
		return nil, err
	}
	if c.IsEmpty() {
		return nil, c.dropTable()
	}
	if err := c.createTable(); err != nil {
		return nil, err
	}
	if err := c.deleteRows(append(emptied, c.damaged...)); err != nil {
		return nil, err
	}
	for _, t := range c.tables {
		if !t.resolved {
			continue
		}
		if err := c.saveTable(t); err != nil {
			return nil, err
		}
		if len(t.unbuilt) > 0 || t.lostAnIndex {
			changes = append(changes, Change{t.ID, t.unbuilt})
		}
	}
	return changes, c.writeStamp()
}

// resolveUnstamped resolves the tables for which a new stamp could not otherwise vouch.
func (c *Catalog) resolveUnstamped() error {
	vouched := c.history == unchanged || c.history == followed
	for _, t := range c.tables {
		if t.resolved || vouched && !t.record.recovered && t.record.format == Format {
			continue
		}
		if c.resolved(t) == nil {
			return c.err
		}
	}
	return nil
}

// takeEmptied removes the tables that have no index left, and returns their rows.
func (c *Catalog) takeEmptied() (rows []int64) {
	c.tables = slices.DeleteFunc(c.tables, func(t *Table) bool {
		if len(t.Indexes) > 0 {
			return false
		}
		delete(c.byID, t.ID)
		rows = append(rows, rowID(t.ID))
		return true
	})
	return rows
}

// dropOrphans drops the helpers of tables that the catalog does not have.
func (c *Catalog) dropOrphans() error {
	for id := range c.schema.tracked {
		if c.Has(id) {
			continue
		}
		if err := c.dropHelpers(c.schema.helpersOf(id)); err != nil {
			return err
		}
	}
	return nil
}

func (c *Catalog) dropTable() error {
	if !c.schema.hasCatalog {
		return nil
	}
	return c.conn.Exec("DROP TABLE " + c.loader.table())
}

// createTable takes three changes of schema where one would do. A dump that is
// read back takes one for each object and may renumber rows, so it must not
// arrive at the same schema version, and with that perhaps at the same stamp. The
// other two are a view's, since no table can be dropped while rows are open.
func (c *Catalog) createTable() error {
	if c.schema.hasCatalog {
		return nil
	}
	name := c.loader.table()
	for _, statement := range []string{"CREATE VIEW " + name + " AS SELECT 1", "DROP VIEW " + name, "CREATE TABLE " + name + " (" + rowColumns + ")"} {
		if err := c.conn.Exec(statement); err != nil {
			return err
		}
	}
	return nil
}

// saveTable writes a table's helpers and its row, where they differ from the file's.
func (c *Catalog) saveTable(t *Table) error {
	if t.Feed != nil {
		t.Watched = t.watched()
		t.markRevived()
	}
	drop, create := t.helperChanges(c.schema)
	if err := c.dropHelpers(drop); err != nil {
		return err
	}
	if err := c.createHelpers(create); err != nil {
		return err
	}
	missed := c.hasMissedChanges(t) || create.Find(heap.HelperName(t.ID, heap.LogRole), "table") != nil
	epoch := t.Identity
	if t.Feed != nil && (missed || t.renumbered) {
		epoch = newID()
		if missed || len(t.unbuilt) == 0 {
			t.unbuilt = t.Indexes
		}
		if err := t.Feed.Restart(); err != nil {
			return err
		}
	}
	if now := t.row(epoch); t.record == nil || now != t.record.row {
		return c.writeRow(now)
	}
	return nil
}

// markRevived marks the indexes of a table that has taken the place of theirs.
func (t *Table) markRevived() {
	if t.attached || t.record == nil || t.record.recovered {
		return
	}
	for _, index := range t.Indexes {
		index.Revived = true
	}
}

// hasMissedChanges reports whether writes may have escaped the table's log. After
// the driver's own change the triggers may be out of date, but no write has met them.
func (c *Catalog) hasMissedChanges(t *Table) bool {
	if c.history == followed {
		return !t.attached
	}
	return t.Untracked
}

func (c *Catalog) writeRow(r row) error {
	return c.conn.Exec("REPLACE INTO "+c.loader.table()+" VALUES (?, ?, ?, ?, ?)", r.values()...)
}

func (c *Catalog) deleteRows(ids []int64) error {
	for _, id := range ids {
		if err := c.conn.Exec("DELETE FROM "+c.loader.table()+" WHERE rowid = ?", value.Int(id)); err != nil {
			return err
		}
	}
	return nil
}

func (c *Catalog) writeStamp() error {
	now, err := c.schema.readNext(c.conn, c.Schema)
	if err != nil {
		return err
	}
	c.loader.last = now
	return c.writeRow(row{id: stampRow, format: Format, json: "{}", stamp: now.stamp()})
}

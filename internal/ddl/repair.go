package ddl

import (
	"context"
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Repair brings a database's helpers into line with its schema.
func (e *Editor) Repair(schema string) error {
	e.changed = true
	return e.conn.Privately(schema, func() error {
		defer e.conn.Forget()
		c, err := e.schemas.Load(schema)
		if err != nil {
			return err
		}
		// Only a table that has been resolved is known to need it.
		if _, err := c.Tables(); err != nil || !c.NeedsRepair() {
			return err
		}
		e.schemas.NoteRepair(schema)
		_, err = c.Save()
		return err
	})
}

// RepairFor mends triggers that have made a write fail by naming a table that is
// gone, and reports whether the write is worth another try.
func (e *Editor) RepairFor(ctx context.Context, failure error) bool {
	table, ok := strings.CutPrefix(failure.Error(), "no such table: ")
	if !ok || ctx.Err() != nil {
		return false
	}
	if heap.IsHelper(table) {
		return e.Repair("temp") == nil // Only there do triggers leave a name unqualified.
	}
	for _, schema := range e.schemas.Schemas() {
		if name, ok := strings.CutPrefix(table, schema+"."); ok {
			return (heap.IsHelper(name) || e.wasRenamed(schema, name)) && e.Repair(schema) == nil
		}
	}
	return false
}

// wasRenamed reports whether an indexed table had the name. Under PRAGMA
// legacy_alter_table, its triggers go on using that.
func (e *Editor) wasRenamed(schema, name string) bool {
	if !e.hasIndexes(schema) || e.schemas.LockFirst(schema) != nil {
		return false
	}
	c, err := e.schemas.Fresh(schema)
	if err != nil {
		return false
	}
	tables, _ := c.Tables() // Without them, the write's own error stands.
	return slices.ContainsFunc(tables, func(t *catalog.Table) bool { return t.Untracked && sql.SameName(t.Former, name) })
}

// isStaleHelper serves tools that list a schema and then drop or replay all of it.
// By the time they reach a helper, it may have gone or come back with its table.
func (e *Editor) isStaleHelper(st Statement, ddl sql.DDL) bool {
	stmt, err := e.conn.Prepare(st.Text)
	stmt.Close()
	return err != nil && catalog.IsOurs(ddl.Name) && !heap.IsBusy(err)
}

// IsReplayedRow reports whether a write has failed only because a helper table
// has the row. A dump that is read back has rows for those that the driver has
// made and filled by then.
func IsReplayedRow(failure error) bool {
	column, ok := strings.CutPrefix(failure.Error(), "UNIQUE constraint failed: ")
	return ok && catalog.IsOurs(column)
}

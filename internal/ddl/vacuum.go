package ddl

import (
	"cmp"
	"context"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Vacuum is Execute for a VACUUM. It carries the indexes over, but for tables whose
// rows it may renumber.
func (e *Editor) Vacuum(ctx context.Context, st Statement) (done bool, err error) {
	schema := e.schemas.Named(sql.VacuumTarget(st.Text))
	if !e.conn.IsIdle() || !e.hasIndexes(cmp.Or(schema, "main")) {
		return false, nil
	}
	var before *catalog.Catalog
	if schema != "" {
		before, _ = e.schemas.Load(schema) // Without it, they are in doubt afterwards.
	}
	// Copying our triggers would move last_insert_rowid().
	err = e.conn.Unnoticed(func() error { return st.Run(st.Text) })
	if err != nil || before == nil || before.NeedsRepair() {
		return true, err
	}
	e.changed = true
	// If this fails, the indexes are in doubt, and come back as after any program's VACUUM.
	_ = e.conn.Privately(schema, func() error { return e.followVacuum(ctx, before) })
	return true, nil
}

func (e *Editor) followVacuum(ctx context.Context, before *catalog.Catalog) error {
	c, err := e.schemas.Load(before.Schema)
	if err != nil || c.SchemaVersion() != before.SchemaVersion()+1 {
		return err // Another connection may have come between.
	}
	if _, err := c.Follow(before); err != nil {
		return err
	}
	tables, err := c.Tables()
	if err != nil {
		return err
	}
	for _, t := range tables {
		if t.Heap != nil && !t.Heap.StableKey {
			t.Renumber()
		}
	}
	return e.save(ctx, c)
}

package ddl

import (
	"context"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/sql"
)

// reindex builds again the index of that name, those of the table of that name,
// or with no name all of them.
func (e *Editor) reindex(ctx context.Context, st Statement, ddl sql.DDL) error {
	if err := e.schemas.LockFirst(ddl.Schema); err != nil {
		return err
	}
	owner, err := e.schemas.FindIndex(ddl.Schema, ddl.Name)
	if err != nil {
		return err
	}
	rebuild := func(c *catalog.Catalog) error { return e.rebuildNamed(c, ddl.Name) }
	if owner != nil {
		return e.edit(ctx, owner.Schema, rebuild)
	}
	if err := st.Run(st.Text); err != nil {
		return err
	}
	for _, schema := range e.schemas.SearchPath(ddl.Schema) {
		if !e.hasIndexes(schema) {
			continue
		}
		if err := e.edit(ctx, schema, rebuild); err != nil {
			return err
		}
	}
	return nil
}

func (e *Editor) rebuildNamed(c *catalog.Catalog, name string) error {
	if t, index := c.Find(name); index != nil {
		return e.rebuild(c, t, index)
	}
	if t := c.ByName(name); t != nil {
		return e.rebuild(c, t, t.Indexes...)
	}
	if name != "" {
		return nil
	}
	tables, err := c.Tables()
	for i := 0; err == nil && i < len(tables); i++ {
		err = e.rebuild(c, tables[i], tables[i].Indexes...)
	}
	return err
}

func (e *Editor) rebuild(c *catalog.Catalog, t *catalog.Table, indexes ...*catalog.Index) error {
	for _, index := range indexes {
		proceed, err := e.conn.Authorize(sqlite3.SQLITE_REINDEX, index.Name, "", c.Schema)
		if err != nil {
			return err
		}
		if proceed {
			c.Rebuild(t, index)
			t.Renumber() // REINDEX is the cure for writes that escaped the log, so the shared rows are in doubt too.
		}
	}
	return nil
}

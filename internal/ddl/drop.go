package ddl

import (
	"context"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
)

// dropIndex reports false if the name is not one of our indexes'.
func (e *Editor) dropIndex(ctx context.Context, ddl sql.DDL) (found bool, err error) {
	if e.conn.Compiles("DROP INDEX " + heap.Qualified(ddl.Schema, ddl.Name)) {
		return false, nil // a b-tree
	}
	if err := e.schemas.LockFirst(ddl.Schema); err != nil {
		return false, err
	}
	for _, schema := range e.schemas.SearchPath(ddl.Schema) {
		found = e.forgetDropped(schema, ddl.Name) || found
	}
	owner, err := e.schemas.FindIndex(ddl.Schema, ddl.Name)
	if owner == nil || err != nil {
		return found, err
	}
	return true, e.edit(ctx, owner.Schema, func(c *catalog.Catalog) error {
		t, index := c.Find(ddl.Name)
		if index == nil {
			return nil // Another connection came first.
		}
		proceed, err := e.authorizeDrop(c.Schema, t, index)
		if proceed {
			c.Remove(t, index)
		}
		return err
	})
}

// authorizeDrop asks what SQLite asks before it drops an index.
func (e *Editor) authorizeDrop(schema string, t *catalog.Table, index *catalog.Index) (proceed bool, err error) {
	proceed, err = e.conn.Authorize(sqlite3.SQLITE_DELETE, "sqlite_master", "", schema)
	if !proceed {
		return false, err
	}
	return e.conn.Authorize(sqlite3.SQLITE_DROP_INDEX, index.Name, t.Name, schema)
}

// forgetDropped keeps an index that went with its table from coming back.
func (e *Editor) forgetDropped(schema, name string) (found bool) {
	isNamed := func(d droppedIndex) bool { return sql.SameName(d.index.Name, name) }
	return len(e.dropped.take(e.fileOf(schema), isNamed)) > 0
}

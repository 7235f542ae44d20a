package ddl

import (
	"context"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/sql"
)

func (e *Editor) createIndex(ctx context.Context, ddl sql.DDL) error {
	switch {
	case method.Named(ddl.Method) == nil:
		return heap.NewError("no such index method: %s (there are biscuit, bitmap and btree)", ddl.Method)
	case ddl.Unique:
		return heap.NewError("index %s: a %s index cannot be UNIQUE", ddl.Name, ddl.Method)
	case heap.IsHelper(ddl.Name), heap.IsHelper(ddl.Table):
		return heap.NewError("names that start with %s are reserved", heap.Prefix)
	}
	// SQLite vets the names and expressions as it would for an index of its own.
	stmt, err := e.conn.Prepare(ddl.Plain)
	if stmt.Close(); err != nil {
		return err
	}
	schema := e.changedBy(ddl.Plain)
	if schema == "" {
		return nil // IF NOT EXISTS, and a b-tree has the name.
	}
	if (ddl.Conditional || ddl.Repeatable) && e.conn.IsIdle() { // Nothing to do must not need the write lock.
		if c, err := e.schemas.Fresh(schema); err == nil && isSatisfied(c, ddl) {
			return nil
		}
	}
	return e.edit(ctx, schema, func(c *catalog.Catalog) error { return e.addIndex(c, ddl) })
}

// isSatisfied reports whether a CREATE INDEX is content with the index that has its name.
func isSatisfied(c *catalog.Catalog, ddl sql.DDL) bool {
	t, old := c.Find(ddl.Name)
	if old == nil || t.Replaceable(old) {
		return false
	}
	return ddl.Conditional || ddl.Repeatable && t == c.ByName(ddl.Table) && old.SameAs(catalog.NewIndex(ddl))
}

func (e *Editor) addIndex(c *catalog.Catalog, ddl sql.DDL) error {
	e.dropped.take(e.conn.SQLite.GetFilename(c.Schema), func(g droppedIndex) bool { return sql.SameName(g.index.Name, ddl.Name) })
	index := catalog.NewIndex(ddl)
	switch t, old := c.Find(ddl.Name); {
	case old == nil:
	case isSatisfied(c, ddl):
		return nil
	case !t.Replaceable(old):
		return heap.NewError("index %s already exists", ddl.Name)
	case t == c.ByName(ddl.Table) && old.SameAs(index) && !old.Dormant:
		old.Revived = false
		return nil
	default:
		if err := c.Remove(ddl.Name); err != nil {
			return err
		}
	}
	return c.Add(ddl.Table, index)
}

func (e *Editor) dropIndex(ctx context.Context, ddl sql.DDL) (found bool, err error) {
	if e.changedBy("DROP INDEX "+heap.Qualified(ddl.Schema, ddl.Name)) != "" {
		return false, nil // a b-tree
	}
	if err := e.schemas.LockFirst(ddl.Schema); err != nil {
		return false, err
	}
	for _, schema := range e.schemas.SearchPath(ddl.Schema) {
		remembered := e.dropped.take(e.conn.SQLite.GetFilename(schema), func(g droppedIndex) bool { return sql.SameName(g.index.Name, ddl.Name) })
		found = found || len(remembered) > 0
	}
	c, err := e.schemas.FindIndex(ddl.Schema, ddl.Name)
	if c == nil || err != nil {
		return found, err
	}
	return true, e.edit(ctx, c.Schema, func(c *catalog.Catalog) error { return c.Remove(ddl.Name) })
}

// reindex builds again the index of that name, those of the table of that name,
// or with no name all of them.
func (e *Editor) reindex(ctx context.Context, st Statement, ddl sql.DDL) error {
	if err := e.schemas.LockFirst(ddl.Schema); err != nil {
		return err
	}
	owner, err := e.schemas.FindIndex(ddl.Schema, ddl.Name)
	if owner == nil && err == nil {
		err = st.Run(st.Text)
	}
	for _, schema := range e.schemas.SearchPath(ddl.Schema) {
		if err == nil && e.hasIndexes(schema) && (owner == nil || owner.Schema == schema) {
			err = e.edit(ctx, schema, func(c *catalog.Catalog) error {
				named, _ := c.Find(ddl.Name)
				for _, t := range c.Tables {
					if ddl.Name == "" || t == named || t == c.ByName(ddl.Name) {
						t.Renew()
					}
				}
				return nil
			})
		}
	}
	return err
}

package ddl

import (
	"context"
	"slices"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
)

// createIndex carries out a CREATE INDEX that has syntax which SQLite lacks.
func (e *Editor) createIndex(ctx context.Context, st Statement, ddl sql.DDL) error {
	if ddl.Unnamed {
		ddl.Name = defaultName(ddl, 0)
	}
	if ddl.Method == "" || ddl.Method == catalog.BTree {
		return e.createBTree(ctx, st, ddl)
	}
	index, err := define(ddl)
	if err != nil {
		return err
	}
	schema, err := e.vet(ddl)
	if err != nil || schema == "" {
		return err
	}
	proceed, err := e.conn.Authorize(sqlite3.SQLITE_CREATE_INDEX, ddl.Name, ddl.Table, schema)
	if !proceed {
		return err
	}
	if (ddl.Conditional || ddl.Repeatable) && e.conn.IsIdle() { // Nothing to do must not need the write lock.
		if c, err := e.schemas.Fresh(schema); err == nil && isSatisfied(c, ddl, index) {
			return nil
		}
	}
	return e.edit(ctx, schema, func(c *catalog.Catalog) error { return e.addIndex(c, ddl, index) })
}

func define(ddl sql.DDL) (*catalog.Index, error) {
	index, err := catalog.NewIndex(ddl)
	switch {
	case err != nil:
		return nil, err
	case ddl.Unique:
		return nil, heap.NewError("index %s: a %s index cannot be UNIQUE", ddl.Name, index.Method)
	case heap.IsHelper(ddl.Name), heap.IsHelper(ddl.Table):
		return nil, heap.NewError("names that start with %s are reserved", heap.Prefix)
	}
	return index, nil
}

// vet has SQLite check the names and expressions as it would for an index of its
// own. It returns the database that the index belongs in, or "" if the statement
// says IF NOT EXISTS and a b-tree has the name.
func (e *Editor) vet(ddl sql.DDL) (schema string, err error) {
	for n := 1; ddl.Unnamed && e.isNameInSchema(ddl); n++ {
		ddl.Name = defaultName(ddl, n)
	}
	stmt, err := e.conn.Prepare(ddl.Plain())
	if err != nil {
		return "", err
	}
	stmt.Close()
	return e.changedBy(ddl.Plain()), nil
}

// isSatisfied reports whether a CREATE INDEX is content with an index that exists.
func isSatisfied(c *catalog.Catalog, ddl sql.DDL, index *catalog.Index) bool {
	if ddl.Unnamed {
		t := c.ByName(ddl.Table)
		return ddl.Conditional && t != nil && slices.ContainsFunc(t.Indexes, index.SameAs)
	}
	t, old := c.Find(ddl.Name)
	if old == nil || t.Replaceable(old) {
		return false
	}
	return ddl.Conditional || ddl.Repeatable && t == c.ByName(ddl.Table) && old.SameAs(index)
}

func (e *Editor) addIndex(c *catalog.Catalog, ddl sql.DDL, index *catalog.Index) error {
	if isSatisfied(c, ddl, index) {
		return nil
	}
	if ddl.Unnamed {
		index.Name = chooseName(c, ddl)
	}
	e.forgetDropped(c.Schema, index.Name)
	switch t, old := c.Find(index.Name); {
	case old == nil:
	case !t.Replaceable(old):
		return heap.NewError("index %s already exists", index.Name)
	case t == c.ByName(ddl.Table) && old.SameAs(index) && !old.Dormant:
		old.Revived = false
		return nil
	default:
		c.Remove(t, old)
	}
	return c.Add(ddl.Table, index)
}

// createBTree has SQLite make an index of its own.
func (e *Editor) createBTree(ctx context.Context, st Statement, ddl sql.DDL) error {
	if err := checkBTree(ddl); err != nil {
		return err
	}
	if ddl.Unnamed {
		if err := e.nameBTree(&ddl); err != nil {
			return err
		}
	}
	st.Text = ddl.Plain()
	done, err := e.alter(ctx, st, ddl)
	if done || err != nil {
		return err
	}
	return st.Run(st.Text)
}

func checkBTree(ddl sql.DDL) error {
	for _, class := range ddl.Classes {
		if class != "" {
			return heap.NewError("index %s: the method btree has no operator class %s (it has none)", ddl.Name, class)
		}
	}
	if len(ddl.Options) > 0 {
		return heap.NewError("index %s: the method btree has no option %s (it has none)", ddl.Name, ddl.Options[0].Name)
	}
	return nil
}

// Package ddl carries out CREATE, DROP and ALTER, and keeps the catalog in step
// with them.
package ddl

import (
	"context"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/schema"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Editor changes the schema on one connection.
type Editor struct {
	conn    *heap.Conn
	schemas *schema.Cache
	dropped *Dropped
	changed bool
}

// NewEditor returns an editor. The connections of a pool share dropped.
func NewEditor(conn *heap.Conn, schemas *schema.Cache, dropped *Dropped) *Editor {
	return &Editor{conn: conn, schemas: schemas, dropped: dropped}
}

// TakeChanged reports whether the schema may have changed since it was last asked.
func (e *Editor) TakeChanged() bool {
	changed := e.changed
	e.changed = false
	return changed
}

// Statement is one of the application's schema statements.
type Statement struct {
	Text string
	// Run has go-sqlite3 run a text, to its end, with the statement's arguments.
	Run func(text string) error
}

// Execute carries out a statement of kind sql.Schema. It reports false, having done
// nothing, if no index is concerned and go-sqlite3 should run it as it is.
func (e *Editor) Execute(ctx context.Context, st Statement) (done bool, err error) {
	e.changed = true
	ddl := sql.ParseDDL(st.Text)
	if ddl.Verb == sql.CreateIndex && ddl.Extended {
		return true, e.createIndex(ctx, st, ddl)
	}
	st.Text = ddl.Plain()
	done, err = e.executePlain(ctx, st, ddl)
	if done || err != nil || !ddl.Extended {
		return done, err
	}
	return true, st.Run(st.Text)
}

func (e *Editor) executePlain(ctx context.Context, st Statement, ddl sql.DDL) (done bool, err error) {
	switch {
	case ddl.Verb == sql.DropIndex:
		if found, err := e.dropIndex(ctx, ddl); found || err != nil {
			return true, err
		}
	case ddl.Verb == sql.Reindex:
		return true, e.reindex(ctx, st, ddl)
	case heap.IsHelper(ddl.Name):
		return e.isStaleHelper(st, ddl), nil
	}
	return e.alter(ctx, st, ddl)
}

// Understands reports whether SQLite's objection to a schema statement may be only
// that it does not know our indexes.
func (e *Editor) Understands(text string) bool {
	ddl := sql.ParseDDL(text)
	if ddl.Extended || heap.IsHelper(ddl.Name) {
		return true
	}
	owner, _ := e.schemas.FindIndex(ddl.Schema, ddl.Name) // Without it, the objection stands.
	return owner != nil && ddl.Verb != sql.CreateRelation
}

// changedBy returns the database whose schema a statement would change, or "".
// Its program tells, without the read that looking at the schema would take.
func (e *Editor) changedBy(text string) (schema string) {
	schemas := e.schemas.Schemas()
	_ = e.conn.QueryOnce("EXPLAIN "+sql.ParseExpr(text).Text(), nil, func(row []value.Value) error {
		// A statement that SQLite rejects changes nothing.
		if i := int(row[2].Int); row[1].String() == "SetCookie" && i < len(schemas) {
			schema = schemas[i]
			return heap.Stop
		}
		return nil
	})
	return schema
}

// hasIndexes starts no transaction that was not open.
func (e *Editor) hasIndexes(schema string) bool {
	return e.schemas.HasIndexes(schema) || e.dropped.any()
}

// lockAndMend takes the write lock, and returns the catalog with its helpers in order.
func (e *Editor) lockAndMend(schema string) (*catalog.Catalog, error) {
	if err := e.conn.Lock(schema); err != nil {
		return nil, err
	}
	c, err := e.schemas.Load(schema)
	if err != nil || !c.NeedsRepair() {
		return c, err
	}
	if err := e.Repair(schema); err != nil {
		return nil, err
	}
	return e.schemas.Load(schema)
}

// edit changes a catalog, and builds what that calls for.
func (e *Editor) edit(ctx context.Context, schema string, change func(*catalog.Catalog) error) error {
	defer e.conn.Forget()
	return e.conn.Privately(schema, func() error {
		c, err := e.lockAndMend(schema)
		if err != nil {
			return err
		}
		if err := change(c); err != nil {
			return err
		}
		return e.save(ctx, c)
	})
}

// save records a catalog, and builds the indexes that are new.
func (e *Editor) save(ctx context.Context, c *catalog.Catalog) error {
	changes, err := c.Save()
	if err != nil {
		return err
	}
	saved, err := e.schemas.Fresh(c.Schema)
	if err != nil {
		return err
	}
	for _, change := range changes {
		t := saved.ByID(change.TableID)
		if t == nil || t.Feed == nil || t.Unusable != "" {
			continue // It is built when it can be.
		}
		if err := e.schemas.Reader(c.Schema, t).Build(ctx, change.Unbuilt); err != nil {
			return err
		}
	}
	return nil
}

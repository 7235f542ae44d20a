package exec

import (
	"context"
	"slices"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
)

func (s *Session) createIndex(ctx context.Context, ddl sql.DDL) error {
	switch {
	case !catalog.IsMethod(ddl.Method):
		return heap.NewError("no such index method: %s (there are biscuit, bitmap and btree)", ddl.Method)
	case ddl.Unique:
		return heap.NewError("index %s: a %s index cannot be UNIQUE", ddl.Name, ddl.Method)
	case heap.IsHelper(ddl.Name), heap.IsHelper(ddl.Table):
		return heap.NewError("names that start with %s are reserved", heap.Prefix)
	}
	// SQLite vets the names and expressions as it would for an index of its own.
	stmt, err := s.conn.Prepare(ddl.Plain)
	if stmt.Close(); err != nil {
		return err
	}
	schema := s.changedBy(ddl.Plain)
	if schema == "" {
		return nil // IF NOT EXISTS, and a b-tree has the name.
	}
	if (ddl.Conditional || ddl.Repeatable) && s.conn.IsIdle() { // Nothing to do must not need the write lock.
		if c, err := s.fresh(schema); err == nil && isSatisfied(c, ddl) {
			return nil
		}
	}
	return s.edit(ctx, schema, func(c *catalog.Catalog) error { return s.addIndex(c, ddl) })
}

// isSatisfied reports whether a CREATE INDEX is content with the index that has its name.
func isSatisfied(c *catalog.Catalog, ddl sql.DDL) bool {
	t, old := c.Find(ddl.Name)
	if old == nil || t.Replaceable(old) {
		return false
	}
	return ddl.Conditional || ddl.Repeatable && t == c.ByName(ddl.Table) && old.SameAs(catalog.NewIndex(ddl))
}

func (s *Session) addIndex(c *catalog.Catalog, ddl sql.DDL) error {
	s.pool.takeGhosts(s.conn.SQLite.GetFilename(c.Schema), func(g ghost) bool { return sql.SameName(g.index.Name, ddl.Name) })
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

// edit changes a catalog, and builds what that calls for.
func (s *Session) edit(ctx context.Context, schema string, change func(*catalog.Catalog) error) error {
	defer s.conn.Forget()
	return s.conn.Privately(schema, func() error {
		c, err := s.lockAndMend(schema)
		if err == nil {
			err = change(c)
		}
		if err != nil {
			return err
		}
		return s.save(ctx, c, c)
	})
}

// save records a catalog, and builds the indexes of the tables that have a new identity.
func (s *Session) save(ctx context.Context, c, before *catalog.Catalog) error {
	renewed, err := c.Save(before)
	if err == nil {
		_, err = s.fresh(c.Schema)
	}
	for _, id := range renewed {
		if reader := s.readers[readerKey{c.Schema, id}]; err == nil && reader != nil && reader.Table().Unusable == "" {
			err = reader.Build(ctx)
		}
	}
	return err
}

// findIndex returns the catalog that has one of our indexes, or nil.
func (s *Session) findIndex(schema, name string) (*catalog.Catalog, error) {
	for _, schema := range s.searchPath(schema) {
		if s.conn.InTransaction() && !s.hasIndexes(schema) {
			continue
		}
		c, err := s.fresh(schema)
		if err != nil {
			return nil, err
		}
		if t, _ := c.Find(name); t != nil {
			return c, nil
		}
	}
	return nil, nil
}

// lockFirst takes the write lock for a statement that is about to read the
// catalog and then write, in a transaction that holds no lock yet.
func (s *Session) lockFirst(schema string) error {
	if schema == "" {
		schema = "main"
	}
	if !s.conn.InTransaction() || s.conn.IsReadOnly(schema) || !s.hasIndexes(schema) {
		return nil
	}
	return s.conn.Lock(schema)
}

func (s *Session) dropIndex(ctx context.Context, ddl sql.DDL) (found bool, err error) {
	if s.changedBy("DROP INDEX "+heap.Qualified(ddl.Schema, ddl.Name)) != "" {
		return false, nil // a b-tree
	}
	if err := s.lockFirst(ddl.Schema); err != nil {
		return false, err
	}
	for _, schema := range s.searchPath(ddl.Schema) {
		ghosts := s.pool.takeGhosts(s.conn.SQLite.GetFilename(schema), func(g ghost) bool { return sql.SameName(g.index.Name, ddl.Name) })
		found = found || len(ghosts) > 0
	}
	c, err := s.findIndex(ddl.Schema, ddl.Name)
	if c == nil || err != nil {
		return found, err
	}
	return true, s.edit(ctx, c.Schema, func(c *catalog.Catalog) error { return c.Remove(ddl.Name) })
}

// reindex builds again the index of that name, those of the table of that name,
// or with no name all of them.
func (s *Session) reindex(c *call, ddl sql.DDL) (out outcome, err error) {
	if err := s.lockFirst(ddl.Schema); err != nil {
		return out, err
	}
	owner, err := s.findIndex(ddl.Schema, ddl.Name)
	if owner == nil && err == nil {
		out, err = c.passThrough()
	} else {
		out, err = s.done(err)
	}
	for _, schema := range s.searchPath(ddl.Schema) {
		if err == nil && s.hasIndexes(schema) && (owner == nil || owner.Schema == schema) {
			err = s.edit(c.ctx, schema, func(c *catalog.Catalog) error {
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
	return out, err
}

// ghost is an index whose table or column the driver has dropped. Nothing of it
// stays in the file, but a migration may be about to put a copy in the table's
// place, and then it comes back.
type ghost struct {
	file, id, table string
	index           *catalog.Index
}

const maxGhosts = 64

func (p *Pool) hasGhosts() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return len(p.ghosts) > 0
}

func (p *Pool) addGhost(g ghost) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.ghosts = append(p.ghosts[max(0, len(p.ghosts)-maxGhosts+1):], g)
}

func (p *Pool) takeGhosts(file string, match func(ghost) bool) (taken []ghost) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.ghosts = slices.DeleteFunc(p.ghosts, func(g ghost) bool {
		if g.file != file || !match(g) {
			return false
		}
		taken = append(taken, g)
		return true
	})
	return taken
}

// follow brings a catalog into line with a change of schema that the driver has just made.
func (s *Session) follow(ctx context.Context, before *catalog.Catalog) error {
	c, err := catalog.Load(s.conn, before.Schema)
	if err != nil {
		return err
	}
	s.reviveGhosts(c)
	for _, t := range c.Tables {
		for _, index := range slices.Clone(t.Indexes) {
			if err := s.followIndex(c, before, t, index); err != nil {
				return err
			}
		}
	}
	return s.save(ctx, c, before)
}

func isNameTaken(c *catalog.Catalog, name string) bool {
	return c.Objects.Find(name, "index", "table", "view") != nil
}

func (s *Session) reviveGhosts(c *catalog.Catalog) {
	file := s.conn.SQLite.GetFilename(c.Schema)
	for _, g := range s.pool.takeGhosts(file, func(g ghost) bool { return c.Objects.Find(g.table, "table") != nil }) {
		g.index.Revived = true
		if t, _ := c.Find(g.index.Name); t == nil && !isNameTaken(c, g.index.Name) && c.Restore(g.id, g.table, g.index) != nil {
			s.pool.addGhost(g)
		}
	}
}

// followIndex removes an index that has lost its table, a column or its name.
func (s *Session) followIndex(c, before *catalog.Catalog, t *catalog.Table, index *catalog.Index) error {
	oldTable, old := before.Find(index.Name)
	switch {
	case index.Dormant && old != nil && !old.Dormant:
		s.pool.addGhost(ghost{s.conn.SQLite.GetFilename(c.Schema), t.ID, t.Name, index})
	case !isNameTaken(c, index.Name):
		return nil
	case old != nil && !oldTable.Replaceable(old) && !isNameTaken(before, index.Name):
		return heap.NewError("there is already another table or index with this name: %s", index.Name)
	}
	return c.Remove(index.Name)
}

package exec

import (
	"cmp"
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

func (s *Session) changeSchema(c *call) (outcome, error) {
	s.changedSchema = true
	ddl := sql.ParseDDL(c.st.Text)
	switch {
	case ddl.Method == "btree":
		plain := *c
		plain.target = Direct{s.conn.SQLite, ddl.Plain}
		return s.alter(&plain, ddl.Plain, ddl)
	case ddl.Method != "":
		return s.done(s.createIndex(c.ctx, ddl))
	case ddl.Verb == sql.DropIndex:
		if found, err := s.dropIndex(c.ctx, ddl); found || err != nil {
			return s.done(err)
		}
	case ddl.Verb == sql.Reindex:
		return s.reindex(c, ddl)
	case heap.IsHelper(ddl.Name):
		return s.touchHelper(c, ddl)
	}
	return s.alter(c, c.st.Text, ddl)
}

// done is the outcome of a statement that the engine has carried out itself.
func (s *Session) done(err error) (outcome, error) {
	if err != nil {
		return outcome{}, err
	}
	return outcome{result: s.conn.Counters()}, nil
}

// touchHelper serves tools that list a schema and then drop or replay all of it.
// By the time they reach a helper, it may have gone or come back with its table.
func (s *Session) touchHelper(c *call, ddl sql.DDL) (outcome, error) {
	stmt, err := s.conn.Prepare(c.st.Text)
	if stmt.Close(); err != nil && catalog.IsOurs(ddl.Name) && !heap.IsBusy(err) {
		return s.done(nil)
	}
	return c.passThrough()
}

// alter runs one of SQLite's own schema statements. If its database has indexes,
// they follow in the same transaction, and so are never in doubt.
func (s *Session) alter(c *call, text string, ddl sql.DDL) (out outcome, err error) {
	schema := s.changedBy(text)
	if schema == "" || !s.hasIndexes(schema) {
		return c.passThrough()
	}
	err = s.conn.Atomically(func() error {
		before, err := s.lockAndMend(schema)
		if err != nil {
			return err
		}
		if taken, err := s.claimName(before, ddl); taken || err != nil {
			out, _ = s.done(err)
			return err
		}
		if out, err = c.atOnce(); err != nil {
			return err
		}
		return s.conn.Unnoticed(func() error { return s.follow(c.ctx, before) })
	})
	return out, err
}

// atOnce runs a statement now, whereas a query would run when its rows are read.
func (c call) atOnce() (outcome, error) {
	c.query = false
	return c.passThrough()
}

// isReplayedRow reports whether a write has failed only because a helper table
// has the row. A dump that is read back has rows for those that the driver has
// made and filled by then.
func isReplayedRow(failure error) bool {
	column, ok := strings.CutPrefix(failure.Error(), "UNIQUE constraint failed: ")
	return ok && catalog.IsOurs(column)
}

// changedBy returns the database whose schema a statement would change, or "".
// Its program tells, without the read that looking at the schema would take.
func (s *Session) changedBy(text string) (schema string) {
	schemas := s.current().schemas
	_ = s.conn.QueryOnce("EXPLAIN "+sql.ParseExpr(text).Text(), nil, func(row []value.Value) error {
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
func (s *Session) hasIndexes(schema string) bool {
	return catalog.Exists(s.conn, schema) || s.hasReaders(schema) || s.pool.hasGhosts()
}

// lockAndMend takes the write lock, and returns the catalog with its helpers in order.
func (s *Session) lockAndMend(schema string) (*catalog.Catalog, error) {
	if err := s.conn.Lock(schema); err != nil {
		return nil, err
	}
	c, err := catalog.Load(s.conn, schema)
	if err != nil || !c.NeedsRepair() {
		return c, err
	}
	if err := s.repair(schema); err != nil {
		return nil, err
	}
	return catalog.Load(s.conn, schema)
}

// claimName checks a new table's, view's or index's name against our indexes. It
// reports true if one has it and the statement says IF NOT EXISTS.
func (s *Session) claimName(c *catalog.Catalog, ddl sql.DDL) (taken bool, err error) {
	t, index := c.Find(ddl.Name)
	switch {
	case index == nil || ddl.Verb != sql.CreateIndex && ddl.Verb != sql.CreateRelation || index.Dormant:
		return false, nil
	case ddl.Verb == sql.CreateRelation:
		return false, heap.NewError("there is already an index named %s", ddl.Name)
	case t.Replaceable(index) && !ddl.Conditional:
		return false, nil
	case ddl.Conditional:
		return true, nil
	}
	return false, heap.NewError("index %s already exists", ddl.Name)
}

// vacuum carries the indexes over a VACUUM, but for tables whose rows it may renumber.
func (s *Session) vacuum(c *call) (outcome, error) {
	schema := s.schemaNamed(sql.VacuumTarget(c.st.Text))
	if !s.conn.IsIdle() || !s.hasIndexes(cmp.Or(schema, "main")) {
		return c.passThrough()
	}
	var before *catalog.Catalog
	if schema != "" {
		before, _ = catalog.Load(s.conn, schema) // Without it, they are in doubt afterwards.
	}
	// Copying our triggers would move last_insert_rowid().
	out, err := s.done(s.conn.Unnoticed(func() error {
		_, err := c.atOnce()
		return err
	}))
	if err != nil || before == nil || before.NeedsRepair() {
		return out, err
	}
	s.changedSchema = true
	// If this fails, the indexes are in doubt, and come back as after any program's VACUUM.
	_ = s.conn.Privately(schema, func() error {
		after, err := catalog.Load(s.conn, schema)
		if err != nil || after.SchemaVersion != before.SchemaVersion+1 {
			return err
		}
		for _, t := range after.Tables {
			if t.Heap != nil && !t.Heap.StableKey {
				t.Renew()
			}
		}
		return s.save(c.ctx, after, before)
	})
	return out, nil
}

// changeSetting runs a PRAGMA, ATTACH or DETACH, which may change what is known.
func (s *Session) changeSetting(c *call) (outcome, error) {
	name, hasValue := sql.Pragma(c.st.Text)
	if name == "" || hasValue && !slices.Contains(inquiries, name) {
		defer s.conn.Forget()
	}
	if hasValue && (name == "journal_mode" || name == "locking_mode") {
		for _, reader := range s.readers {
			reader.Interrupt() // These need the file to themselves.
		}
	}
	return c.passThrough()
}

// inquiries are PRAGMAs that programs often give a value, and that change no setting.
var inquiries = []string{"user_version", "table_info", "table_xinfo", "index_list", "index_info", "wal_checkpoint"}

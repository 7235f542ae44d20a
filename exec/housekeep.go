package exec

import (
	"context"
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
	"github.com/biscuitsql/biscuitsql/visibility"
)

// BeforeBegin learns which indexes exist while that is still harmless: inside a
// transaction, a read that the application did not ask for could make its first
// write fail.
func (s *Session) BeforeBegin() {
	s.conn.Settle()
	if (s.isDueALook() || s.current().catalogs["main"] == nil) && s.conn.IsIdle() {
		s.withoutWaiting(func() { _ = s.look() }) // Statements scan if it fails.
	}
}

func (s *Session) afterStatement(st *Statement) {
	s.wrote = s.wrote || st.Kind == sql.Write && !st.Explain && !st.Opcodes
	if st.Kind != sql.Read {
		s.AfterTransaction()
	}
}

// AfterTransaction does the housekeeping that follows a write, if no transaction
// is still open. It is what keeps the log short, and it never fails the write.
func (s *Session) AfterTransaction() {
	s.conn.Settle()
	if !s.conn.IsIdle() {
		return
	}
	if s.changedSchema {
		schemaChanges.Add(1)
		s.settleReaders()
	}
	if s.wrote && (s.isDueALook() || len(s.readers) > 0 && !s.isRoutine()) {
		s.housekeepAfterCommit()
	}
	s.wrote, s.changedSchema = false, false
	for _, reader := range s.readers {
		reader.EndTransaction()
	}
}

// housekeepAfterCommit leaves alone the databases that the application has not
// written: a commit to one could make another connection's transaction fail.
func (s *Session) housekeepAfterCommit() {
	var written []string
	for _, schema := range s.current().schemas {
		if version, ok := s.versions[schema]; !ok || version != s.conn.Version(schema) {
			written = append(written, schema)
		}
	}
	s.housekeep(written, (*visibility.Reader).Housekeep)
	for _, schema := range written {
		s.versions[schema] = s.conn.Version(schema)
	}
	s.tended = s.conn.Activity()
}

// isRoutine reports that housekeeping would find nothing new, which spares a small
// write the cost of a read: only this connection has written since, and little.
func (s *Session) isRoutine() bool {
	const fewChanges = 128
	now := s.conn.Activity()
	s.tended.Version++
	for _, reader := range s.readers {
		if reader.AwaitsSaving() {
			return false
		}
	}
	return now.Version == s.tended.Version && now.Changes-s.tended.Changes < fewChanges &&
		len(s.current().schemas) == 2 && s.current().catalogs["main"] != nil
}

// settleReaders binds the readers to the catalogs that a transaction has left,
// which tells whether what it built was committed.
func (s *Session) settleReaders() {
	s.withoutWaiting(func() {
		for key := range s.readers {
			_, _ = s.fresh(key.schema) // At worst the index is loaded from its checkpoint.
		}
	})
}

// housekeep drops errors: what it leaves undone, the next write tries again.
func (s *Session) housekeep(schemas []string, tend func(*visibility.Reader, context.Context) error) {
	s.withoutWaiting(func() {
		if s.isDueALook() {
			_ = s.look()
		}
		for _, schema := range schemas {
			if schema == "temp" && !s.hasReaders(schema) || s.conn.IsReadOnly(schema) {
				continue
			}
			c, err := s.fresh(schema)
			if err == nil && c.NeedsRepair() && s.wrote && s.repair(schema) == nil {
				c, err = s.fresh(schema)
			}
			for i := 0; err == nil && i < len(c.Tables); i++ {
				if reader := s.readers[readerKey{schema, c.Tables[i].ID}]; reader != nil {
					_ = tend(reader, context.Background())
				}
			}
		}
	})
}

func (s *Session) hasReaders(schema string) bool {
	for key := range s.readers {
		if key.schema == schema {
			return true
		}
	}
	return false
}

// withoutWaiting runs work that is not worth waiting for a lock.
func (s *Session) withoutWaiting(work func()) {
	timeout, err := s.busyTimeout()
	if err != nil {
		return
	}
	s.conn.SetBusyTimeout(0)
	defer s.conn.SetBusyTimeout(timeout)
	work()
}

func (s *Session) busyTimeout() (int64, error) {
	known := s.current()
	if known.busyTimeout == nil {
		timeout, err := s.conn.Pragma("busy_timeout")
		if err != nil {
			return 0, err
		}
		known.busyTimeout = &timeout.Int
	}
	return *known.busyTimeout, nil
}

// repair brings a database's helpers into line with its schema.
func (s *Session) repair(schema string) error {
	s.changedSchema = true
	return s.conn.Privately(schema, func() error {
		c, err := catalog.Load(s.conn, schema)
		if err == nil && c.NeedsRepair() {
			_, err = c.Save(c)
		}
		s.conn.Forget()
		return err
	})
}

// repairFor mends triggers that have made a write fail by naming a table that is
// gone, and reports whether the write is worth another try.
func (s *Session) repairFor(ctx context.Context, failure error) bool {
	table, ok := strings.CutPrefix(failure.Error(), "no such table: ")
	if !ok || ctx.Err() != nil {
		return false
	}
	if heap.IsHelper(table) {
		return s.repair("temp") == nil // Only there do triggers leave a name unqualified.
	}
	for _, schema := range s.current().schemas {
		if name, ok := strings.CutPrefix(table, schema+"."); ok {
			return (heap.IsHelper(name) || s.wasRenamed(schema, name)) && s.repair(schema) == nil
		}
	}
	return false
}

// wasRenamed reports whether an indexed table had the name. Under PRAGMA
// legacy_alter_table, its triggers go on using that.
func (s *Session) wasRenamed(schema, name string) bool {
	if !s.hasIndexes(schema) || s.lockFirst(schema) != nil {
		return false
	}
	c, err := s.fresh(schema)
	return err == nil && slices.ContainsFunc(c.Tables, func(t *catalog.Table) bool { return t.Untracked && sql.SameName(t.Former, name) })
}

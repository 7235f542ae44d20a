package exec

import (
	"context"

	"github.com/biscuitsql/biscuitsql/internal/schema"
	"github.com/biscuitsql/biscuitsql/sql"
	"github.com/biscuitsql/biscuitsql/visibility"
)

// BeforeBegin learns which indexes exist while that is still harmless: inside a
// transaction, a read that the application did not ask for could make its first
// write fail.
func (s *Session) BeforeBegin() {
	s.conn.Settle()
	if (s.schemas.IsDueALook() || !s.schemas.KnowsMain()) && s.conn.IsIdle() && !s.mustNotRead() {
		s.schemas.WithoutWaiting(func() { _ = s.schemas.Look() }) // Statements scan if it fails.
	}
}

func (s *Session) afterStatement(ctx context.Context, st *Statement) {
	s.wrote = s.wrote || st.Kind == sql.Write && !st.Explain && !st.Opcodes
	if st.Kind != sql.Read {
		s.AfterTransaction(ctx)
	}
}

// AfterTransaction does the housekeeping that follows a write, if no transaction
// is still open. It is what keeps the log short, and it never fails the write.
// What it has not done when ctx ends is left to later writes.
func (s *Session) AfterTransaction(ctx context.Context) {
	s.conn.Settle()
	if !s.conn.IsIdle() || s.mustNotRead() {
		return
	}
	if s.editor.TakeChanged() {
		schema.AnnounceChange()
		s.schemas.WithoutWaiting(s.schemas.Settle)
	}
	if s.wrote && (s.schemas.IsDueALook() || s.schemas.HasAnyReader() && !s.isRoutine()) {
		s.housekeepAfterCommit(ctx)
	}
	s.wrote = false
	for _, reader := range s.schemas.Readers {
		reader.EndTransaction()
	}
}

// housekeepAfterCommit leaves alone the databases that the application has not
// written: a commit to one could make another connection's transaction fail.
func (s *Session) housekeepAfterCommit(ctx context.Context) {
	var written []string
	for _, schema := range s.schemas.Schemas() {
		if version, ok := s.versions[schema]; !ok || version != s.conn.Version(schema) {
			written = append(written, schema)
		}
	}
	budget := visibility.NewBudget(s.conn.Counters().Changes)
	s.housekeep(written, (*visibility.Reader).IsTidy, func(r *visibility.Reader) error { return r.Housekeep(ctx, budget) })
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
	for _, reader := range s.schemas.Readers {
		if reader.AwaitsSaving() {
			return false
		}
	}
	return now.Version == s.tended.Version && now.Changes-s.tended.Changes < fewChanges &&
		len(s.schemas.Schemas()) == 2 && s.schemas.KnowsMain()
}

// finish stores what is worth a checkpoint, before the connection lets go of databases.
func (s *Session) finish(ctx context.Context, schemas []string) {
	if s.schemas.HasAnyReader() && s.conn.IsIdle() && !s.mustNotRead() {
		s.housekeep(schemas, (*visibility.Reader).IsFinished, func(r *visibility.Reader) error { return r.Finish(ctx) })
	}
}

// beforeDetach finishes the database that a DETACH names. If it takes an expression
// to tell which that is, it finishes all that are attached.
func (s *Session) beforeDetach(ctx context.Context, text string) {
	name, isDetach := sql.DetachTarget(text)
	if !isDetach {
		return
	}
	schemas := s.schemas.Schemas()[2:]
	if named := s.schemas.Named(name); named != "" {
		schemas = []string{named}
	}
	s.finish(ctx, schemas)
}

// housekeep drops errors: what it leaves undone, the next write tries again.
func (s *Session) housekeep(schemas []string, isIdle func(*visibility.Reader) bool, tend func(*visibility.Reader) error) {
	s.schemas.WithoutWaiting(func() {
		if s.schemas.IsDueALook() {
			_ = s.schemas.Look()
		}
		for _, schema := range schemas {
			if schema == "temp" && !s.schemas.HasReaders(schema) || s.conn.IsReadOnly(schema) {
				continue
			}
			c, err := s.schemas.Fresh(schema)
			if err == nil && c.NeedsRepair() && s.wrote && s.editor.Repair(schema) == nil {
				_, err = s.schemas.Fresh(schema)
			}
			if err == nil {
				s.schemas.Tend(schema, isIdle, func(r *visibility.Reader) { _ = tend(r) })
			}
		}
	})
}

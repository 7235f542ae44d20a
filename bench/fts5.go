package main

import (
	"fmt"
	"strings"
)

// openFTS5 adds a trigram index over t as external content, so that the text is
// stored once. The index folds all of Unicode, but only proposes rows: SQLite
// then runs its own LIKE or GLOB on each, so the meaning is the baseline's.
func openFTS5(w *workspace, t table) (*engine, error) {
	e, err := openCopy(w, t, baselineDriver)
	if err != nil {
		return nil, err
	}
	e.dialect = fts5Dialect{}
	return e.prepared(func() error { return buildFTS5(e, t) })
}

func buildFTS5(e *engine, t table) error {
	compiled, err := scalar[bool](e.db, "SELECT sqlite_compileoption_used('ENABLE_FTS5')")
	if err != nil {
		return err
	}
	if !compiled {
		return fmt.Errorf("%w: built without the tag sqlite_fts5", errUnavailable)
	}
	before, err := bytesInUse(e.db)
	if err != nil {
		return err
	}
	e.size = func() (int64, error) {
		after, err := bytesInUse(e.db)
		return after - before, err
	}
	create := fmt.Sprintf("CREATE VIRTUAL TABLE f USING fts5(%s, content='t', content_rowid='id', tokenize='trigram')",
		strings.Join(t.named(patternColumn), ", "))
	if err := e.buildIndexes(append(t.filterBtrees(), create, "INSERT INTO f(f) VALUES ('rebuild')")...); err != nil {
		return err
	}
	// Reads bypass mmap for pages that are still in the WAL.
	return execAll(e.db, "ANALYZE t", "PRAGMA wal_checkpoint(TRUNCATE)")
}

// fts5Triggers keep the index of a searchTable in step.
var fts5Triggers = []string{
	`CREATE TRIGGER f_insert AFTER INSERT ON t BEGIN
		INSERT INTO f(rowid, s) VALUES (new.id, new.s);
	END`,
	`CREATE TRIGGER f_delete AFTER DELETE ON t BEGIN
		INSERT INTO f(f, rowid, s) VALUES ('delete', old.id, old.s);
	END`,
	`CREATE TRIGGER f_update AFTER UPDATE OF s ON t BEGIN
		INSERT INTO f(f, rowid, s) VALUES ('delete', old.id, old.s);
		INSERT INTO f(rowid, s) VALUES (new.id, new.s);
	END`,
}

type fts5Dialect struct{ sqliteDialect }

// search counts without a join, and orders by the index's own rowid, which
// lets LIMIT stop early.
func (fts5Dialect) search(q query) statement {
	from := "f JOIN t ON t.id = f.rowid"
	if q.form == countForm {
		from = "f"
	}
	return bind(q.form.sql("t.*", from, "f.s "+q.operator.keyword()+" ?", "f.rowid"), q.argument())
}

// like leaves NOT LIKE to the table, since the index cannot serve it.
func (d fts5Dialect) like(column string, negated bool, n int, pattern string) (predicate, arg string) {
	if negated {
		return d.sqliteDialect.like(column, negated, n, pattern)
	}
	return "id IN (SELECT rowid FROM f WHERE f." + column + " LIKE ?)", pattern
}

package engine

import (
	"cmp"
	"database/sql"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
	"github.com/biscuitsql/biscuitsql/bench/internal/cache"
	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/closing"
)

// openFTS5 adds a trigram index over t as external content, so that the text is
// stored once. The index folds all of Unicode, but only proposes rows: SQLite
// then runs its own LIKE or GLOB on each, so the meaning is the baseline's.
func openFTS5(w *Workspace, t Table) (*Engine, error) {
	if err := needFTS5(); err != nil {
		return nil, err
	}
	plain, err := w.PlainFile(t)
	if err != nil {
		return nil, err
	}
	recipe := fts5Recipe(t)
	name := w.identity(t) + "-fts5-" + cache.Digest(recipe...) + ".db"
	indexed, err := w.cache.File(name, func(path string) (err error) {
		w.builds[name], err = buildFTS5(path, plain, recipe)
		return err
	})
	if err != nil {
		return nil, err
	}
	e, err := openCopy(w, indexed, BaselineDriver)
	if err != nil {
		return nil, err
	}
	e.Dialect, e.Build = fts5Dialect{}, w.builds[name]
	e.Size = func() (int64, error) { return growth(e.DB, plain) }
	// Reading the index once maps its pages, as building it would have.
	return e.Prepared(func() error { return ExecAll(e.DB, "SELECT min(block) FROM f_data") })
}

func needFTS5() (err error) {
	db, err := sql.Open(BaselineDriver, ":memory:")
	if err != nil {
		return err
	}
	defer closing.Into(&err, db)
	compiled, err := scalar[bool](db, "SELECT sqlite_compileoption_used('ENABLE_FTS5')")
	if err == nil && !compiled {
		return fmt.Errorf("%w: built without the tag sqlite_fts5", ErrUnavailable)
	}
	return err
}

func fts5Recipe(t Table) []string {
	create := fmt.Sprintf("CREATE VIRTUAL TABLE f USING fts5(%s, content='t', content_rowid='id', tokenize='trigram')",
		strings.Join(t.named(patternColumn), ", "))
	return append(t.filterBtrees(), create, "INSERT INTO f(f) VALUES ('rebuild')")
}

// buildFTS5 copies the plain file to path, and times the recipe on it.
func buildFTS5(path, plain string, recipe []string) (took time.Duration, err error) {
	if err := copyFile(path, plain); err != nil {
		return 0, err
	}
	db, err := OpenSQLite(BaselineDriver, path)
	if err != nil {
		return 0, err
	}
	defer closing.Into(&err, db)
	took, err = clock.Work(func() error { return ExecAll(db, recipe...) })
	if err != nil {
		return 0, err
	}
	return took, ExecAll(db, "ANALYZE t", "PRAGMA wal_checkpoint(TRUNCATE)")
}

// growth is how much more of db is in use than of the plain file, which has no
// free pages.
func growth(db *sql.DB, plain string) (int64, error) {
	before, err := os.Stat(plain)
	if err != nil {
		return 0, err
	}
	after, err := BytesInUse(db)
	return after - before.Size(), err
}

// FTS5Triggers keep the index of a SearchTable in step.
var FTS5Triggers = []string{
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

// Search counts without a join, and orders by the index's own rowid, which
// lets LIMIT stop early.
func (fts5Dialect) Search(q Query) answer.Statement {
	from := "f JOIN t ON t.id = f.rowid"
	if q.Form == Count {
		from = "f"
	}
	return answer.Bind(q.Form.SQL(cmp.Or(q.Columns, "t.*"), from, "f.s "+q.Operator.Keyword()+" ?", "f.rowid"), q.argument())
}

// Like leaves NOT LIKE to the table, since the index cannot serve it.
func (d fts5Dialect) Like(column string, negated bool, n int, pattern string) (predicate, arg string) {
	if negated {
		return d.sqliteDialect.Like(column, negated, n, pattern)
	}
	return "id IN (SELECT rowid FROM f WHERE f." + column + " LIKE ?)", pattern
}

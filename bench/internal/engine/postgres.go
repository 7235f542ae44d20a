package engine

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	_ "github.com/jackc/pgx/v5/stdlib" // registers "pgx"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
	"github.com/biscuitsql/biscuitsql/bench/internal/cache"
	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/closing"
)

// openPostgres loads t, and gives each pattern column a GIN trigram index.
//
// Text columns have the collation "C", under which ILIKE folds ASCII alone, as
// SQLite's LIKE does. The database's own locale is C.UTF-8, so pg_trgm still
// takes trigrams from every alphabet. The case-sensitive LIKE stands for GLOB.
func openPostgres(w *Workspace, t Table) (*Engine, error) {
	server, err := w.postgresServer()
	if err != nil {
		return nil, err
	}
	// Each table has a schema of its own, so that all are called t.
	schema := "table_" + cache.Digest(append(postgresRecipe(t), w.identity(t), postgresTable(t))...)
	db, err := sql.Open("pgx", server.dsn(schema))
	if err != nil {
		return nil, err
	}
	e := &Engine{Dialect: postgresDialect{}, DB: db, closers: []io.Closer{db}}
	e.Size = func() (int64, error) { return scalar[int64](db, "SELECT pg_relation_size('i')") }
	return e.Prepared(func() error {
		missing, err := scalar[bool](db, "SELECT to_regclass('t') IS NULL")
		if err == nil && missing {
			w.builds[schema], err = buildPostgres(server, schema, t)
		}
		if err != nil {
			return err
		}
		e.Build = w.builds[schema]
		return ExecAll(db, "SELECT pg_prewarm('t')", "SELECT pg_prewarm(indexrelid) FROM pg_index WHERE indrelid = 't'::regclass")
	})
}

func postgresTable(t Table) string { return t.createSQL("bigint", `text COLLATE "C"`) }

func postgresRecipe(t Table) []string {
	keys := strings.Join(t.named(patternColumn), " gin_trgm_ops, ") + " gin_trgm_ops"
	return append(t.filterBtrees(), "CREATE INDEX i ON t USING gin ("+keys+")")
}

// buildPostgres loads t and times its indexes. The schema gets its name only
// when it is whole.
func buildPostgres(server *postgresServer, schema string, t Table) (took time.Duration, err error) {
	dsn := server.dsn("unfinished")
	db, err := sql.Open("pgx", dsn)
	if err != nil {
		return 0, err
	}
	defer closing.Into(&err, db)
	if err := ExecAll(db, "DROP SCHEMA IF EXISTS unfinished CASCADE", "CREATE SCHEMA unfinished", postgresTable(t)); err != nil {
		return 0, err
	}
	if err := copyToPostgres(dsn, t); err != nil {
		return 0, err
	}
	took, err = clock.Work(func() error { return ExecAll(db, postgresRecipe(t)...) })
	if err != nil {
		return 0, err
	}
	// After these the planner has statistics, and the server has nothing left to write.
	return took, ExecAll(db, "VACUUM ANALYZE t", "ALTER SCHEMA unfinished RENAME TO "+schema, "CHECKPOINT")
}

func copyToPostgres(dsn string, t Table) error {
	ctx := context.Background()
	conn, err := pgx.Connect(ctx, dsn)
	if err != nil {
		return err
	}
	rows := pgx.CopyFromSlice(t.Rows, func(i int) ([]any, error) { return t.Row(i), nil })
	_, err = conn.CopyFrom(ctx, pgx.Identifier{"t"}, t.columnNames(), rows)
	return errors.Join(err, conn.Close(ctx))
}

// OpenPostgres connects to the run's server, which has pg_trgm and fuzzystrmatch.
func (w *Workspace) OpenPostgres() (*sql.DB, error) {
	server, err := w.postgresServer()
	if err != nil {
		return nil, err
	}
	return sql.Open("pgx", server.dsn("public"))
}

type postgresDialect struct{}

func (d postgresDialect) Search(q Query) answer.Statement {
	predicate, arg := d.Like("s", false, 1, q.Pattern)
	if q.Operator == Glob {
		predicate = "s LIKE $1"
	}
	return answer.Bind(q.Form.SQL(cmp.Or(q.Columns, d.Star()), "t", predicate, "id"), arg)
}

func (postgresDialect) Like(column string, negated bool, n int, pattern string) (predicate, arg string) {
	return fmt.Sprintf("%s %s $%d", column, negate("ILIKE", negated), n), pattern
}

func (postgresDialect) Star() string { return "*" }

package main

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/jackc/pgx/v5"
	_ "github.com/jackc/pgx/v5/stdlib" // registers "pgx"
)

// openPostgres loads t, and gives each pattern column a GIN trigram index.
//
// Text columns have the collation "C", under which ILIKE folds ASCII alone, as
// SQLite's LIKE does. The database's own locale is C.UTF-8, so pg_trgm still
// takes trigrams from every alphabet. The case-sensitive LIKE stands for GLOB.
func openPostgres(w *workspace, t table) (*engine, error) {
	server, err := w.postgresServer()
	if err != nil {
		return nil, err
	}
	db, err := sql.Open("pgx", server.dsn())
	if err != nil {
		return nil, err
	}
	e := &engine{dialect: postgresDialect{}, db: db, closers: []io.Closer{db}}
	e.size = func() (int64, error) { return scalar[int64](db, "SELECT pg_relation_size('i')") }
	return e.prepared(func() error { return buildPostgres(e, server, t) })
}

func buildPostgres(e *engine, server *postgresServer, t table) error {
	err := execAll(e.db, "CREATE EXTENSION IF NOT EXISTS pg_trgm", "DROP TABLE IF EXISTS t",
		t.createSQL("bigint", `text COLLATE "C"`))
	if err != nil {
		return err
	}
	if err := copyToPostgres(server, t); err != nil {
		return err
	}
	create := "CREATE INDEX i ON t USING gin (" +
		strings.Join(t.named(patternColumn), " gin_trgm_ops, ") + " gin_trgm_ops)"
	if err := e.buildIndexes(append(t.filterBtrees(), create)...); err != nil {
		return err
	}
	// After these the planner has statistics, and the server has nothing left to write.
	return execAll(e.db, "VACUUM ANALYZE t", "CHECKPOINT")
}

func copyToPostgres(server *postgresServer, t table) error {
	ctx := context.Background()
	conn, err := pgx.Connect(ctx, server.dsn())
	if err != nil {
		return err
	}
	columns := []string{"id"}
	for _, c := range t.columns {
		columns = append(columns, c.name)
	}
	rows := pgx.CopyFromSlice(t.rows, func(i int) ([]any, error) { return t.row(i), nil })
	_, err = conn.CopyFrom(ctx, pgx.Identifier{"t"}, columns, rows)
	return errors.Join(err, conn.Close(ctx))
}

type postgresDialect struct{}

func (d postgresDialect) search(q query) statement {
	predicate, arg := d.like("s", false, 1, q.pattern)
	if q.operator == globOperator {
		predicate = "s LIKE $1"
	}
	return bind(q.form.sql(d.star(), "t", predicate, "id"), arg)
}

func (postgresDialect) like(column string, negated bool, n int, pattern string) (predicate, arg string) {
	return fmt.Sprintf("%s %s $%d", column, negate("ILIKE", negated), n), pattern
}

func (postgresDialect) star() string { return "*" }

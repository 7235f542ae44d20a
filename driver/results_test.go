package driver_test

import (
	"context"
	"database/sql"
	"errors"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

const longSearch = `SELECT * FROM t INDEXED BY i WHERE s LIKE 'row%'`

// openLong has enough matches for a second goroutine to read them ahead.
func openLong(t *testing.T) *twin.DB {
	t.Helper()
	db := twin.Open(t, "")
	twin.Exec(t, db.Ours, `CREATE TABLE t (id INTEGER PRIMARY KEY, s TEXT, mixed);
		WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 20000)
		INSERT INTO t SELECT i, 'row ' || i, CASE
			WHEN i % 7001 = 0 THEN hex(randomblob(400000))
			WHEN i % 5 = 0 THEN i / 8.0 WHEN i % 5 = 1 THEN randomblob(i % 200) WHEN i % 5 = 2 THEN '' WHEN i % 5 = 3 THEN i
		END FROM n;
		CREATE INDEX i ON t USING biscuit (s)`)
	return db
}

// halfRead returns a search of which half has been read.
func halfRead(ctx context.Context, t *testing.T, q twin.Querier) *sql.Rows {
	t.Helper()
	rows, err := q.QueryContext(ctx, longSearch)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = rows.Close() })
	for range 10000 {
		if !rows.Next() {
			t.Fatalf("the rows ended early: %v", rows.Err())
		}
	}
	return rows
}

func TestLongResultsAreWhole(t *testing.T) {
	db := openLong(t)
	for _, query := range []string{
		longSearch,
		longSearch + ` UNION ALL SELECT 1, 'constant', x'00' UNION ALL SELECT mixed, id, s FROM t INDEXED BY i WHERE s LIKE '%1%'`,
		`SELECT id, id, 'constant', NULL, s FROM t INDEXED BY i WHERE s LIKE 'row%'`,
	} {
		if answer := db.Same(query); len(answer.Rows) < 20000 {
			t.Errorf("%s: %d rows, %v", query, len(answer.Rows), answer.Err)
		}
	}
	const overflows = `SELECT s, abs(iif(id = 15000, -9223372036854775808, id)) FROM t INDEXED BY i WHERE s LIKE 'row%'`
	if answer := db.Same(overflows); answer.Err == nil {
		t.Error("the error after many rows is lost")
	}
}

func TestConnectionIsUsableInsideALongResult(t *testing.T) {
	db := openLong(t)
	tx, err := db.Ours.Begin()
	if err != nil {
		t.Fatal(err)
	}
	twin.Exec(t, tx, `INSERT INTO t (s) VALUES ('before')`)
	if err := halfRead(t.Context(), t, tx).Close(); err != nil {
		t.Fatal(err)
	}
	rows, rest := halfRead(t.Context(), t, tx), 0
	for twin.Exec(t, tx, `INSERT INTO t (s) VALUES ('between')`); rows.Next(); {
		rest++
	}
	if err := errors.Join(rows.Err(), tx.Commit()); err != nil || rest != 10000 {
		t.Fatalf("%d more rows, %v", rest, err)
	}
	wantFirstColumn(t, db.Ours, `SELECT count(*) FROM t INDEXED BY i WHERE s LIKE 'be%'`, "2")
}

func TestLongResultStopsWithItsContext(t *testing.T) {
	db := openLong(t)
	ctx, cancel := context.WithCancel(t.Context())
	rows, rest := halfRead(ctx, t, db.Ours), 0
	for cancel(); rows.Next(); {
		rest++
	}
	if !errors.Is(rows.Err(), context.Canceled) || rest > 0 {
		t.Errorf("%d more rows, %v", rest, rows.Err())
	}
	db.Same(longSearch)
}

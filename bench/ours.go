package main

import (
	"database/sql"
	"fmt"
	"strings"
	"time"

	_ "github.com/biscuitsql/biscuitsql/driver" // registers oursDriver
)

const (
	oursDriver = "biscuit"

	// What EXPLAIN QUERY PLAN says of the pattern index i and the bitmap index b.
	usesPatternIndex = "USING BISCUIT INDEX i"
	usesBitmapIndex  = "USING BITMAP INDEX b"
)

func openOurs(w *workspace, t table) (*engine, error) {
	e, err := openCopy(w, t, oursDriver)
	if err != nil {
		return nil, err
	}
	e.size = func() (int64, error) { return reportedMemory(e.db) }
	return e.prepared(func() (err error) {
		e.build, err = buildOurs(e.db, t)
		return err
	})
}

// buildOurs indexes t. The clock runs until the indexes are ready, so work that
// is left to the background counts too.
func buildOurs(db *sql.DB, t table) (time.Duration, error) {
	statements := []string{"CREATE INDEX i ON t USING biscuit (" + strings.Join(t.named(patternColumn), ", ") + ")"}
	if filters := t.named(filterColumn); len(filters) > 0 {
		statements = append(statements, "CREATE INDEX b ON t USING bitmap ("+strings.Join(filters, ", ")+")")
	}
	return timed(func() error {
		if err := execAll(db, statements...); err != nil {
			return err
		}
		return awaitReady(db)
	})
}

// buildSearchIndex indexes the file of a searchTable.
func buildSearchIndex(db *sql.DB) (time.Duration, error) {
	return buildOurs(db, searchTable("", nil))
}

// awaitReady waits while any index is loading. Asking starts the load.
func awaitReady(db *sql.DB) error {
	const patience = 5 * time.Minute
	for began := time.Now(); time.Since(began) < patience; time.Sleep(time.Millisecond) {
		state, err := scalar[string](db, "SELECT state FROM biscuit_indexes ORDER BY state = 'ready' LIMIT 1")
		if err != nil || state == "ready" {
			return err
		}
		if state != "loading" {
			return fmt.Errorf("an index is in state %q", state)
		}
	}
	return fmt.Errorf("an index is still loading after %s", patience)
}

func reportedMemory(db *sql.DB) (int64, error) {
	return scalar[int64](db, "SELECT biscuit_index_memory_size('i')")
}

// checkIndex has the driver compare the index with its table.
func checkIndex(db *sql.DB) error {
	result, err := scalar[string](db, "SELECT biscuit_check('i')")
	if err == nil && result != "ok" {
		return fmt.Errorf("biscuit_check: %s", result)
	}
	return err
}

// countIndexed is a search that cannot answer until the index is up to date.
func countIndexed(pattern string) statement {
	return bind("SELECT count(*) FROM t INDEXED BY i WHERE s LIKE ?", pattern)
}

// countPlain leaves the plan to the engine.
func countPlain(pattern string) statement {
	return sqliteDialect{}.search(query{likeOperator, countForm, pattern})
}

// planHas reports whether the plan of s, with its arguments, has any of phrases.
func planHas(db *sql.DB, s statement, phrases ...string) (found bool, err error) {
	rows, err := db.Query("EXPLAIN QUERY PLAN "+s.text, s.args...)
	if err != nil {
		return false, fmt.Errorf("explaining %s: %w", s, err)
	}
	defer closeInto(&err, rows)
	for rows.Next() {
		var ignored any
		var detail string
		if err := rows.Scan(&ignored, &ignored, &ignored, &detail); err != nil {
			return false, err
		}
		for _, phrase := range phrases {
			found = found || strings.Contains(detail, phrase)
		}
	}
	return found, rows.Err()
}

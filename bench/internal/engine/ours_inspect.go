package engine

import (
	"database/sql"
	"fmt"
	"regexp"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
	"github.com/biscuitsql/biscuitsql/bench/internal/closing"
)

// AwaitReady waits while any index is loading. Asking starts the load.
func AwaitReady(db *sql.DB) error {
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

// ReportedMemory is the size that the driver gives for the index i.
func ReportedMemory(db *sql.DB) (int64, error) {
	return scalar[int64](db, "SELECT biscuit_index_memory_size('i')")
}

// CheckIndex has the driver compare the index with its table.
func CheckIndex(db *sql.DB) error {
	result, err := scalar[string](db, "SELECT biscuit_check('i')")
	if err == nil && result != "ok" {
		return fmt.Errorf("biscuit_check: %s", result)
	}
	return err
}

// CountIndexed is a search that cannot answer until the index is up to date.
func CountIndexed(pattern string) answer.Statement {
	return answer.Bind("SELECT count(*) FROM t INDEXED BY i WHERE s LIKE ?", pattern)
}

// CountPlain leaves the plan to the engine.
func CountPlain(pattern string) answer.Statement {
	return sqliteDialect{}.Search(Query{Operator: Like, Form: Count, Pattern: pattern})
}

// ourIndexInPlan finds one of our indexes in a line of EXPLAIN QUERY PLAN.
var ourIndexInPlan = regexp.MustCompile(`USING (BISCUIT|BITMAP) INDEX`)

// UsesIndex reports whether the plan of s, with its arguments, names one of our indexes.
func UsesIndex(db *sql.DB, s answer.Statement) (found bool, err error) {
	rows, err := db.Query("EXPLAIN QUERY PLAN "+s.Text, s.Args...)
	if err != nil {
		return false, fmt.Errorf("explaining %s: %w", s, err)
	}
	defer closing.Into(&err, rows)
	for rows.Next() {
		var ignored any
		var detail string
		if err := rows.Scan(&ignored, &ignored, &ignored, &detail); err != nil {
			return false, err
		}
		found = found || ourIndexInPlan.MatchString(detail)
	}
	return found, rows.Err()
}

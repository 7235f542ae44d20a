package engine

import (
	"database/sql"
	"errors"
	"fmt"
	"strings"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
)

// ExecAll runs the statements in turn, and names the one that fails.
func ExecAll(db *sql.DB, statements ...string) error {
	for _, text := range statements {
		if _, err := db.Exec(text); err != nil {
			return fmt.Errorf("%s: %w", text, err)
		}
	}
	return nil
}

func scalar[T any](db *sql.DB, text string) (value T, err error) {
	if err := db.QueryRow(text).Scan(&value); err != nil {
		return value, fmt.Errorf("%s: %w", text, err)
	}
	return value, nil
}

func negate(operator string, negated bool) string {
	if negated {
		return "NOT " + operator
	}
	return operator
}

// InTransaction commits work, or rolls it back if it fails.
func InTransaction(db *sql.DB, work func(*sql.Tx) error) error {
	tx, err := db.Begin()
	if err != nil {
		return err
	}
	if err := work(tx); err != nil {
		return errors.Join(err, tx.Rollback())
	}
	return tx.Commit()
}

// Warm reads every value of t through q, so that no timed statement waits for
// the disk or for its pages to be mapped.
func Warm(q answer.Querier, t Table) error {
	for _, part := range t.withRelated() {
		text := "SELECT min(" + strings.Join(part.columnNames(), "), min(") + ") FROM " + part.name()
		if _, err := answer.Ask(q, answer.Bind(text)); err != nil {
			return fmt.Errorf("%s: %w", text, err)
		}
	}
	return nil
}

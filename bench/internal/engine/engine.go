// Package engine loads a table into go-sqlite3, into our driver and into the
// peers, and writes each search as that engine's users would.
package engine

import (
	"database/sql"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
)

// An Engine is a peer with one table loaded, ready to search.
type Engine struct {
	Dialect
	Name    string
	DB      *sql.DB
	Build   time.Duration         // of its indexes; 0 if an earlier run built them
	Size    func() (int64, error) // of its pattern index; nil without one
	closers []io.Closer           // closed in reverse
	keep    bool
}

// A Dialect writes searches as the users of one engine would.
type Dialect interface {
	// Search is the whole statement for a query on a SearchTable.
	Search(q Query) answer.Statement
	// Like tests a column against the nth parameter, as SQLite's LIKE or NOT
	// LIKE would, and gives the argument to bind.
	Like(column string, negated bool, n int, pattern string) (predicate, arg string)
	// Star selects the table's own columns.
	Star() string
}

// Close frees all that the engine holds.
func (e *Engine) Close() error {
	var err error
	for _, c := range slices.Backward(e.closers) {
		err = errors.Join(err, c.Close())
	}
	return err
}

// Prepared returns the engine after setUp, and closes it if that fails.
func (e *Engine) Prepared(setUp func() error) (*Engine, error) {
	if err := setUp(); err != nil {
		return nil, errors.Join(err, e.Close())
	}
	return e, nil
}

// Keep saves our engine's file when it closes, so that the later workloads of
// this run load its indexes and need not build them. The table must be unchanged.
func (e *Engine) Keep() { e.keep = true }

package main

import (
	"database/sql"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"time"
)

const (
	baselineName = "go-sqlite3"
	oursName     = "biscuit"
)

// errUnavailable marks a peer that this machine or this build lacks.
var errUnavailable = errors.New("not available")

// A peer can load and index a table.
type peer struct {
	name string
	open func(*workspace, table) (*engine, error)
}

var (
	baselinePeer = peer{baselineName, openBaseline}
	oursPeer     = peer{oursName, openOurs}
	fts5Peer     = peer{"fts5", openFTS5}

	// peers are the optional ones.
	peers = []peer{fts5Peer, {"duckdb", openDuckDB}, {"postgres", openPostgres}}
)

func (p peer) String() string { return p.name }

// An engine is a peer with one table loaded, ready to search.
type engine struct {
	dialect
	name    string
	db      *sql.DB
	build   time.Duration         // of its indexes
	size    func() (int64, error) // of its pattern index; nil without one
	closers []io.Closer           // closed in reverse
}

// A dialect writes searches as the users of one engine would.
type dialect interface {
	// search is the whole statement for a query of the search suite.
	search(q query) statement
	// like tests a column against the nth parameter, as SQLite's LIKE or NOT
	// LIKE would, and gives the argument to bind.
	like(column string, negated bool, n int, pattern string) (predicate, arg string)
	// star selects the table's own columns.
	star() string
}

// Close frees all that the engine holds.
func (e *engine) Close() error {
	var err error
	for _, c := range slices.Backward(e.closers) {
		err = errors.Join(err, c.Close())
	}
	return err
}

// prepared returns the engine after setUp, and closes it if that fails.
func (e *engine) prepared(setUp func() error) (*engine, error) {
	if err := setUp(); err != nil {
		return nil, errors.Join(err, e.Close())
	}
	return e, nil
}

// buildIndexes runs the statements, and counts their time as build time.
func (e *engine) buildIndexes(statements ...string) error {
	took, err := timed(func() error { return execAll(e.db, statements...) })
	e.build += took
	return err
}

// contenders lists the baseline first, since it gives the right answers.
func (w *workspace) contenders() []peer {
	return append([]peer{baselinePeer, oursPeer}, w.peers...)
}

// skips holds the reason for each peer that could not run.
type skips map[string]error

// withEngines opens the peers one at a time, so that none is timed beside
// another's background work. A peer that is missing is noted and passed over.
func (w *workspace) withEngines(list []peer, t table, skipped skips, use func(*engine) error) error {
	for _, p := range list {
		w.logf("%s: %s", t.label, p)
		switch err := w.withEngine(p, t, use); {
		case errors.Is(err, errUnavailable):
			skipped[p.name] = err
		case err != nil:
			return err
		}
	}
	return nil
}

func (w *workspace) withEngine(p peer, t table, use func(*engine) error) (err error) {
	e, err := p.open(w, t)
	if err != nil {
		return fmt.Errorf("%s on %s: %w", p, t.label, err)
	}
	defer closeInto(&err, e)
	e.name = p.name
	runtime.GC() // the garbage of loading is no part of a search
	if err := use(e); err != nil {
		return fmt.Errorf("%s on %s: %w", p, t.label, err)
	}
	return nil
}

// ran reports the skipped peers of list, and returns the names of the others.
func (s skips) ran(list []peer, r *report) []string {
	var engines []string
	for _, p := range list {
		if reason, ok := s[p.name]; ok {
			r.printf("Skipped %v.", reason)
		} else {
			engines = append(engines, p.name)
		}
	}
	return engines
}

func execAll(db *sql.DB, statements ...string) error {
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

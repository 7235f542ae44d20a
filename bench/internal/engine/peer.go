package engine

import (
	"errors"
	"fmt"
	"runtime"
	"slices"

	"github.com/biscuitsql/biscuitsql/bench/internal/closing"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

// The names of the two engines that every workload runs.
const (
	BaselineName = "go-sqlite3"
	OursName     = "biscuit"
)

// ErrUnavailable marks a peer that this machine or this build lacks.
var ErrUnavailable = errors.New("not available")

// A Peer can load and index a table.
type Peer struct {
	Name   string
	Open   func(*Workspace, Table) (*Engine, error)
	cached bool // Open keeps the peer's index in the cache
}

// Baseline is go-sqlite3 with no index for patterns, and Ours is the biscuit
// driver on a copy of the same file. The others are optional.
var (
	Baseline = Peer{Name: BaselineName, Open: openBaseline}
	Ours     = Peer{Name: OursName, Open: openOurs}
	FTS5     = Peer{Name: "fts5", Open: openFTS5, cached: true}
	DuckDB   = Peer{Name: "duckdb", Open: openDuckDB}
	Postgres = Peer{Name: "postgres", Open: openPostgres, cached: true}
)

// Peers lists the optional peers.
var Peers = []Peer{FTS5, DuckDB, Postgres}

func (p Peer) String() string { return p.Name }

// Skips holds the reason for each peer that could not run.
type Skips map[string]error

// WithEngines opens the peers one at a time, so that none is timed beside
// another's background work. A peer that is missing is noted and passed over.
func (w *Workspace) WithEngines(list []Peer, t Table, skipped Skips, use func(*Engine) error) error {
	for _, p := range list {
		w.Logf("%s: %s", t.Label, p)
		err := w.WithEngine(p, t, use)
		switch {
		case errors.Is(err, ErrUnavailable):
			skipped[p.Name] = err
		case err != nil:
			return err
		}
	}
	return nil
}

// WithEngine opens one peer on t for the length of use.
func (w *Workspace) WithEngine(p Peer, t Table, use func(*Engine) error) (err error) {
	e, err := p.Open(w, t)
	if err != nil {
		return fmt.Errorf("%s on %s: %w", p, t.Label, err)
	}
	defer closing.Into(&err, e)
	e.Name = p.Name
	runtime.GC() // the garbage of loading is no part of a search
	if err := use(e); err != nil {
		return fmt.Errorf("%s on %s: %w", p, t.Label, err)
	}
	return nil
}

// Prepare puts t in the cache, with the indexes of those peers that keep theirs there.
func (w *Workspace) Prepare(t Table, peers ...Peer) error {
	if _, err := w.PlainFile(t); err != nil {
		return err
	}
	cached := slices.DeleteFunc(slices.Clone(peers), func(p Peer) bool { return !p.cached })
	return w.WithEngines(cached, t, Skips{}, func(*Engine) error { return nil })
}

// Ran reports the skipped peers of list, and returns the names of the others.
func (s Skips) Ran(list []Peer, r *report.Report) []string {
	var engines []string
	for _, p := range list {
		if reason, ok := s[p.Name]; ok {
			r.Printf("Skipped %v.", reason)
		} else {
			engines = append(engines, p.Name)
		}
	}
	return engines
}

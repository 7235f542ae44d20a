package engine

import (
	"database/sql"
	"io"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	_ "github.com/biscuitsql/biscuitsql/driver" // registers OursDriver
)

// OursDriver is our name in database/sql.
const OursDriver = "biscuit"

// OursUnindexed is our driver on a file that has none of our indexes yet.
var OursUnindexed = Peer{Name: OursName, Open: func(w *Workspace, t Table) (*Engine, error) {
	return openPlain(w, t, OursDriver)
}}

// An indexedFile has our indexes. It never outlasts the run, since the next may
// be of another version of the driver.
type indexedFile struct {
	path  string
	build time.Duration
}

// closerFunc makes a function an io.Closer.
type closerFunc func() error

func (f closerFunc) Close() error { return f() }

func openOurs(w *Workspace, t Table) (*Engine, error) {
	if kept, ok := w.indexed[w.identity(t)]; ok {
		return reopenOurs(w, kept)
	}
	file, err := w.CopyOf(t)
	if err != nil {
		return nil, err
	}
	db, err := OpenSQLite(OursDriver, string(file))
	if err != nil {
		return nil, err
	}
	e := &Engine{Dialect: sqliteDialect{}, DB: db}
	e.Size = func() (int64, error) { return ReportedMemory(db) }
	keepOrRemove := closerFunc(func() error {
		if !e.keep {
			return file.Close()
		}
		w.indexed[w.identity(t)] = indexedFile{string(file), e.Build}
		return nil
	})
	e.closers = []io.Closer{keepOrRemove, db}
	return e.Prepared(func() (err error) {
		e.Build, err = BuildOurs(db, t.ourIndexes()...)
		return err
	})
}

func reopenOurs(w *Workspace, kept indexedFile) (*Engine, error) {
	e, err := openCopy(w, kept.path, OursDriver)
	if err != nil {
		return nil, err
	}
	e.Build = kept.build
	e.Size = func() (int64, error) { return ReportedMemory(e.DB) }
	return e.Prepared(func() error { return AwaitReady(e.DB) })
}

// IndexOnce builds our indexes on t, unless this run has kept them. It returns
// their file, which callers must not change, and the time of the build.
func (w *Workspace) IndexOnce(t Table) (path string, build time.Duration, err error) {
	if _, ok := w.indexed[w.identity(t)]; !ok {
		err = w.WithEngine(Ours, t, func(e *Engine) error {
			e.Keep()
			return nil
		})
	}
	kept := w.indexed[w.identity(t)]
	return kept.path, kept.build, err
}

// BuildOurs creates indexes. The clock runs until they are ready, so work that
// is left to the background counts too.
func BuildOurs(db *sql.DB, statements ...string) (time.Duration, error) {
	return clock.Work(func() error {
		if err := ExecAll(db, statements...); err != nil {
			return err
		}
		return AwaitReady(db)
	})
}

// BuildSearchIndex indexes the file of a SearchTable.
func BuildSearchIndex(db *sql.DB) (time.Duration, error) {
	return BuildOurs(db, SearchTable("", nil).ourIndexes()...)
}

package engine

import (
	"database/sql"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"sync"
	"syscall"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/cache"
	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
)

// A Workspace holds what workloads share, so that each thing is made once in a
// run. What is in its cache outlasts the run.
type Workspace struct {
	scratch  string
	cache    cache.Dir
	progress *log.Logger
	postgres *postgresServer

	texts      map[string][]string      // by corpus and row count
	identities map[string]string        // by label and row count
	builds     map[string]time.Duration // of the peers' indexes that this run has built
	indexed    map[string]indexedFile   // ours, by identity
	ducks      map[string]*sql.DB       // DuckDB's databases, by identity

	mu       sync.Mutex
	cleanups []func() error
}

// NewWorkspace makes a workspace. With no cacheDir, nothing outlasts it.
func NewWorkspace(cacheDir string, progress io.Writer) (*Workspace, error) {
	scratch, err := os.MkdirTemp("", "biscuit-bench-")
	if err != nil {
		return nil, err
	}
	w := &Workspace{
		scratch:    scratch,
		progress:   log.New(progress, "", log.Ltime),
		texts:      map[string][]string{},
		identities: map[string]string{},
		builds:     map[string]time.Duration{},
		indexed:    map[string]indexedFile{},
		ducks:      map[string]*sql.DB{},
	}
	w.onClose(func() error { return os.RemoveAll(scratch) })
	if err := w.openCache(cacheDir); err != nil {
		return nil, errors.Join(err, w.Close())
	}
	return w, nil
}

func (w *Workspace) openCache(dir string) error {
	if dir == "" {
		w.cache = cache.Dir(w.scratch)
		return os.Chmod(w.scratch, 0o711) // PostgreSQL may run as another user
	}
	dir, err := filepath.Abs(dir)
	if err != nil {
		return err
	}
	w.cache = cache.Dir(dir)
	return os.MkdirAll(dir, 0o755)
}

// Cache returns the folder for what is slow to make.
func (w *Workspace) Cache() cache.Dir { return w.cache }

// Logf tells the user how far the run has come.
func (w *Workspace) Logf(format string, args ...any) { w.progress.Printf(format, args...) }

func (w *Workspace) onClose(cleanup func() error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.cleanups = append(w.cleanups, cleanup)
}

// Close stops the server and removes every file that is not in a lasting cache.
func (w *Workspace) Close() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	var err error
	for _, cleanup := range slices.Backward(w.cleanups) {
		err = errors.Join(err, cleanup())
	}
	w.cleanups = nil
	return err
}

// CloseOnSignal cleans up after an interrupted run, until stop is called. A
// context would be the usual way, but go-sqlite3 pays for a cancellable one on
// every row, which would flatter us.
func (w *Workspace) CloseOnSignal() (stop func()) {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGPIPE)
	go func() {
		received, ok := <-signals
		if ok {
			w.Logf("%v", errors.Join(fmt.Errorf("stopped: %s", received), w.Close()))
			os.Exit(1)
		}
	}()
	return func() {
		signal.Stop(signals)
		close(signals)
	}
}

// SearchTable returns the SearchTable of n values of a corpus, and those values.
func (w *Workspace) SearchTable(c corpus.Corpus, n int) (Table, []string, error) {
	values, err := w.Values(c, n)
	return SearchTable(c.Name, values), values, err
}

// Values returns n values of a corpus. Callers must not change them.
func (w *Workspace) Values(c corpus.Corpus, n int) ([]string, error) {
	key := fmt.Sprint(c, n)
	if values, ok := w.texts[key]; ok {
		return values, nil
	}
	values, err := c.Values(n)
	if err != nil {
		return nil, err
	}
	w.texts[key] = values
	return values, nil
}

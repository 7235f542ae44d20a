package main

import (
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
)

// A workspace holds what suites share, so that each thing is made once: the
// corpora, the unindexed database files and the PostgreSQL server.
type workspace struct {
	config
	dir      string
	progress *log.Logger
	texts    map[string][]string // by corpus and row count
	files    map[string]string   // by table label
	postgres *postgresServer

	mu       sync.Mutex
	cleanups []func() error
}

func newWorkspace(cfg config, progress io.Writer) (*workspace, error) {
	dir, err := os.MkdirTemp("", "biscuit-bench-")
	if err != nil {
		return nil, err
	}
	w := &workspace{
		config:   cfg,
		dir:      dir,
		progress: log.New(progress, "", log.Ltime),
		texts:    map[string][]string{},
		files:    map[string]string{},
	}
	w.onClose(func() error { return os.RemoveAll(dir) })
	return w, nil
}

func (w *workspace) logf(format string, args ...any) { w.progress.Printf(format, args...) }

func (w *workspace) onClose(cleanup func() error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.cleanups = append(w.cleanups, cleanup)
}

// Close stops the server and removes every file.
func (w *workspace) Close() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	var err error
	for _, cleanup := range slices.Backward(w.cleanups) {
		err = errors.Join(err, cleanup())
	}
	w.cleanups = nil
	return err
}

// closeOnSignal cleans up after an interrupted run, until stop is called. A
// context would be the usual way, but go-sqlite3 pays for a cancellable one on
// every row, which would flatter us.
func (w *workspace) closeOnSignal() (stop func()) {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGPIPE)
	go func() {
		if received, ok := <-signals; ok {
			w.logf("%v", errors.Join(fmt.Errorf("stopped: %s", received), w.Close()))
			os.Exit(1)
		}
	}()
	return func() {
		signal.Stop(signals)
		close(signals)
	}
}

// values returns n values of a corpus. Callers must not change them.
func (w *workspace) values(c corpus, n int) ([]string, error) {
	key := fmt.Sprint(c, n)
	if values, ok := w.texts[key]; ok {
		return values, nil
	}
	values, err := c.values(n)
	if err != nil {
		return nil, err
	}
	w.texts[key] = values
	return values, nil
}

// plainFile returns a SQLite file that holds t and no pattern index. Callers
// must not change it.
func (w *workspace) plainFile(t table) (string, error) {
	key := fmt.Sprintf("%s-%d.db", t.label, t.rows)
	if path, ok := w.files[key]; ok {
		return path, nil
	}
	w.logf("%s: loading %d rows", t.label, t.rows)
	path := filepath.Join(w.dir, key)
	if err := writeSQLiteFile(path, t); err != nil {
		return "", err
	}
	w.files[key] = path
	return path, nil
}

// copyOf returns a private copy of t's plain file, in a folder of its own.
func (w *workspace) copyOf(t table) (scratchFile, error) {
	source, err := w.plainFile(t)
	if err != nil {
		return "", err
	}
	dir, err := os.MkdirTemp(w.dir, "copy-")
	if err != nil {
		return "", err
	}
	path := filepath.Join(dir, "t.db")
	return scratchFile(path), copyFile(path, source)
}

// A scratchFile is the path of a database that is alone in its folder.
type scratchFile string

// Close removes the database and its journals.
func (f scratchFile) Close() error { return os.RemoveAll(filepath.Dir(string(f))) }

func copyFile(to, from string) (err error) {
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	defer closeInto(&err, source)
	target, err := os.Create(to)
	if err != nil {
		return err
	}
	defer closeInto(&err, target)
	if _, err := io.Copy(target, source); err != nil {
		return err
	}
	// Otherwise the first timed commit would pay for flushing the copy.
	return target.Sync()
}

package engine

import (
	"io"
	"os"
	"path/filepath"

	"github.com/biscuitsql/biscuitsql/bench/internal/closing"
)

// NewFolder makes a folder that lasts until the end of the run.
func (w *Workspace) NewFolder() (string, error) { return os.MkdirTemp(w.scratch, "files-") }

// CopyOf returns a private copy of t's plain file, in a folder of its own.
func (w *Workspace) CopyOf(t Table) (ScratchFile, error) {
	source, err := w.PlainFile(t)
	if err != nil {
		return "", err
	}
	return w.copyToScratch(source)
}

func (w *Workspace) copyToScratch(source string) (ScratchFile, error) {
	dir, err := w.NewFolder()
	if err != nil {
		return "", err
	}
	path := filepath.Join(dir, "t.db")
	return ScratchFile(path), copyFile(path, source)
}

// A ScratchFile is the path of a database that is alone in its folder.
type ScratchFile string

// Close removes the database and its journals.
func (f ScratchFile) Close() error { return os.RemoveAll(filepath.Dir(string(f))) }

func copyFile(to, from string) (err error) {
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	defer closing.Into(&err, source)
	target, err := os.Create(to)
	if err != nil {
		return err
	}
	defer closing.Into(&err, target)
	if _, err := io.Copy(target, source); err != nil {
		return err
	}
	// Otherwise the first timed commit would pay for flushing the copy.
	return target.Sync()
}

package corpus

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"unicode/utf8"
)

// ErrMissing marks data that this machine lacks.
var ErrMissing = errors.New("missing data")

// A packagedFile is a data file, and the Debian package that installs it.
type packagedFile struct{ path, debianPackage string }

func (f packagedFile) read() ([]byte, error) {
	data, err := readFile(f.path)
	if err != nil {
		return nil, f.missing(err)
	}
	return data, nil
}

func (f packagedFile) missing(cause error) error {
	return fmt.Errorf("%w: %w (on Debian: apt-get install %s)", ErrMissing, cause, f.debianPackage)
}

// eachGoFile visits the source files of the Go distribution, in order of path.
func eachGoFile(visit func(path, text string)) error {
	goroot, err := exec.Command("go", "env", "GOROOT").Output()
	if err != nil {
		return fmt.Errorf("finding the Go distribution: %w", err)
	}
	return eachFile(filepath.Join(strings.TrimSpace(string(goroot)), "src"), ".go", visit)
}

// eachFile visits the files under root whose names end in suffix, and fails if
// there are none.
func eachFile(root, suffix string, visit func(path, text string)) error {
	visited := 0
	err := fs.WalkDir(os.DirFS(root), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || !strings.HasSuffix(path, suffix) {
			return err
		}
		data, err := readFile(filepath.Join(root, path))
		if err != nil {
			return err
		}
		visit(path, string(data))
		visited++
		return nil
	})
	if err != nil {
		return fmt.Errorf("%s: %w", root, err)
	}
	if visited == 0 {
		return fmt.Errorf("%s has no file *%s", root, suffix)
	}
	return nil
}

// readFile unpacks what gzip or dictzip has packed.
func readFile(path string) ([]byte, error) {
	data, err := os.ReadFile(path)
	packed := strings.HasSuffix(path, ".gz") || strings.HasSuffix(path, ".dz")
	if err != nil || !packed {
		return data, err
	}
	unpacker, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(unpacker)
}

// appendLines adds the trimmed lines of text that every peer can store.
func appendLines(pool []string, text string, minBytes int) []string {
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		if len(line) >= minBytes && storable(line) {
			pool = append(pool, line)
		}
	}
	return pool
}

// storable reports whether every peer takes the text: DuckDB and PostgreSQL
// refuse invalid UTF-8, and PostgreSQL refuses NUL.
func storable(text string) bool { return utf8.ValidString(text) && !strings.Contains(text, "\x00") }

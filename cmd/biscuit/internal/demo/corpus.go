package demo

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/records"
)

// minLine leaves out source lines such as "}" and "return nil", which would
// flatter an index that stores each distinct value once.
const minLine = 12

// A corpus is text to search. Its lines end after the first error.
type corpus struct {
	name  string
	lines iter.Seq2[string, error]
}

func (d *Demo) corpus(ctx context.Context) (corpus, error) {
	if d.File != "" {
		return corpus{d.File, func(yield func(string, error) bool) {
			if err := readFile(d.File, d.Encoding, yield); err != nil {
				yield("", err)
			}
		}}, nil
	}
	files, err := goFiles(ctx)
	if err != nil {
		return corpus{}, fmt.Errorf("find the Go distribution's source: %w\nName a text file instead: biscuit demo FILE", err)
	}
	return corpus{"the Go distribution's source", sourceLines(files)}, nil
}

func readFile(path, encoding string, yield func(string, error) bool) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }() // it was only read
	reader, err := records.NewReader(f, path, records.Options{Format: records.Lines, Encoding: encoding})
	for err == nil {
		var row records.Row
		if row, err = reader.Next(); err == nil && !yield(row.Values[0].String, nil) {
			return nil
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return fmt.Errorf("%s: %w", path, err)
}

// goFiles lists the distribution's source files in a fixed, shuffled order. In
// the order of their names, the first million lines would be mostly the compiler's tables.
func goFiles(ctx context.Context) ([]string, error) {
	root, err := goRoot(ctx)
	if err != nil {
		return nil, err
	}
	// Debian's src is a link, which WalkDir would not follow.
	src, err := filepath.EvalSymlinks(filepath.Join(root, "src"))
	if err != nil {
		return nil, err
	}
	var files []string
	err = filepath.WalkDir(src, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Type().IsRegular() && filepath.Ext(path) == ".go" {
			files = append(files, path)
		}
		return err
	})
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(files), func(i, j int) { files[i], files[j] = files[j], files[i] })
	return files, err
}

func goRoot(ctx context.Context) (string, error) {
	if root := os.Getenv("GOROOT"); root != "" {
		return root, nil
	}
	out, err := exec.CommandContext(ctx, "go", "env", "GOROOT").Output()
	return strings.TrimSpace(string(out)), err
}

func sourceLines(files []string) iter.Seq2[string, error] {
	return func(yield func(string, error) bool) {
		for _, path := range files {
			source, err := os.ReadFile(path)
			if err != nil {
				yield("", err)
				return
			}
			for line := range strings.Lines(string(source)) {
				if line = strings.TrimSpace(line); len(line) >= minLine && !yield(line, nil) {
					return
				}
			}
		}
	}
}

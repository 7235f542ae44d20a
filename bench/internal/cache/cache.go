// Package cache keeps files that are slow to make, from one run to the next. A
// file is named for all that went into it, so a stale one is never found.
package cache

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// A Dir is the folder that holds the files. Several runs may share it.
type Dir string

// Digest stands in a file's name for what went into the file.
func Digest(ingredients ...string) string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%q", ingredients))
	return hex.EncodeToString(sum[:8])
}

// File returns the path of the named file, and has write make it if it is
// missing. The file gets its name only when it is whole.
func (d Dir) File(name string, write func(path string) error) (path string, err error) {
	path = filepath.Join(string(d), name)
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	workshop, err := os.MkdirTemp(string(d), "unfinished-")
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(workshop)) }()
	draft := filepath.Join(workshop, name)
	if err := write(draft); err != nil {
		return "", err
	}
	return path, os.Rename(draft, path)
}

// Value returns the named value, and has compute make it if it is missing.
func Value[T any](d Dir, name string, compute func() (T, error)) (value T, err error) {
	path, err := d.File(name+".json", func(path string) error {
		computed, err := compute()
		if err != nil {
			return err
		}
		data, err := json.Marshal(computed)
		if err != nil {
			return err
		}
		return os.WriteFile(path, data, 0o644)
	})
	if err != nil {
		return value, err
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return value, err
	}
	err = json.Unmarshal(data, &value)
	return value, err
}

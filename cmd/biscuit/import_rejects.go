package main

import (
	"errors"
	"fmt"
	"os"
)

// rejectFile keeps the lines of the rows that were set aside. It is made at the first of them.
type rejectFile struct {
	path      string // "" if no row may be set aside
	countOnly bool
	file      *os.File
	made      bool // it is ours to remove, unlike /dev/null
	rows      int64
	first     error
}

// checkPath protects an earlier import's rejects, and a file that was named by mistake.
func (r *rejectFile) checkPath() error {
	if info, err := os.Stat(r.path); err == nil && info.Mode().IsRegular() && !r.countOnly {
		return fmt.Errorf("--rejects: %s exists: remove it, or choose another name", r.path)
	}
	return nil
}

// taker returns the function that sets aside the rows of one input, or nil.
func (r *rejectFile) taker(input string) func(lines string, cause error) error {
	if r.path == "" {
		return nil
	}
	return func(lines string, cause error) error {
		r.rows++
		if r.first == nil {
			r.first = fmt.Errorf("%s: %w", input, cause)
		}
		if r.countOnly {
			return nil
		}
		return r.write(lines)
	}
}

func (r *rejectFile) write(lines string) (err error) {
	if r.file == nil {
		flags := os.O_WRONLY | os.O_CREATE | os.O_EXCL
		if info, err := os.Stat(r.path); err == nil && !info.Mode().IsRegular() {
			flags = os.O_WRONLY
		}
		r.file, err = os.OpenFile(r.path, flags, 0o666)
		if err != nil {
			return fmt.Errorf("--rejects: %w", err)
		}
		r.made = flags != os.O_WRONLY
	}
	_, err = r.file.WriteString(lines)
	return err
}

func (r *rejectFile) close() error {
	file := r.file
	r.file = nil
	if file == nil {
		return nil
	}
	return file.Close()
}

func (r *rejectFile) remove() error {
	err := r.close()
	if r.made {
		err = errors.Join(err, os.Remove(r.path))
	}
	return err
}

func (r *rejectFile) summary() string {
	if r.rows == 0 {
		return ""
	}
	verb := "Set"
	if r.countOnly {
		verb = "Would set"
	}
	return fmt.Sprintf("%s %s aside in %s. The first is %v.\n", verb, count(r.rows, "row"), r.path, r.first)
}

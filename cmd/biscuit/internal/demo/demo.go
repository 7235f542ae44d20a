// Package demo times searches on real text, with a biscuit index and in plain SQLite.
package demo

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"time"

	"github.com/dustin/go-humanize"
	_ "github.com/mattn/go-sqlite3" // the baseline

	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/progress"
	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/render"
	_ "github.com/biscuitsql/biscuitsql/driver" // what is shown
)

const (
	createTable = "CREATE TABLE lines (id INTEGER PRIMARY KEY, line TEXT)"
	createIndex = "CREATE INDEX lines_line ON lines USING biscuit (line)"

	// Both sides get a cache that holds the table, so that SQLite is timed at its best.
	options = "?_journal_mode=WAL&_synchronous=OFF&_cache_size=-500000"
)

// Demo is one run's settings.
type Demo struct {
	File     string // the text, or "" for the Go distribution's source
	Encoding string // of File, or "" to guess
	Rows     int    // the most lines to load

	Out      io.Writer
	Terminal io.Writer // for progress bars
}

// Run shows the demo. It leaves no file behind.
func (d *Demo) Run(ctx context.Context) (err error) {
	text, err := d.corpus(ctx)
	if err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "biscuit-demo-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	path := url.URL{Path: filepath.ToSlash(filepath.Join(dir, "demo.db"))}
	dsn := "file:" + path.EscapedPath() + options

	ours, err := sql.Open("biscuit", dsn)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, ours.Close()) }()
	plain, err := sql.Open("sqlite3", dsn)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, plain.Close()) }()
	return d.show(ctx, text, ours, plain)
}

func (d *Demo) show(ctx context.Context, text corpus, ours, plain *sql.DB) error {
	if err := d.load(ctx, ours, text); err != nil {
		return err
	}
	if err := d.index(ctx, ours); err != nil {
		return err
	}
	searches, subject := goSearches, goSubject
	if d.File != "" {
		sample, err := sampleLines(ctx, plain)
		if err != nil {
			return err
		}
		searches, subject = cutSearches(sample), subjectOf(sample[0])
	}
	results, err := d.compareAll(ctx, ours, plain, searches)
	if err != nil {
		return err
	}
	if err := report(d.Out, results); err != nil {
		return err
	}
	return d.showOthers(ctx, ours, otherSearches(subject))
}

func (d *Demo) load(ctx context.Context, db *sql.DB, text corpus) error {
	start := time.Now()
	if _, err := db.ExecContext(ctx, createTable); err != nil {
		return err
	}
	// The rollback after a cancellation is ours to make, so that it is over before the file is removed.
	tx, err := db.BeginTx(context.WithoutCancel(ctx), nil)
	if err != nil {
		return err
	}
	rows, size, err := d.insert(ctx, tx, text)
	if err != nil {
		return errors.Join(err, tx.Rollback())
	}
	if err := tx.Commit(); err != nil {
		return err
	}
	_, err = fmt.Fprintf(d.Out, "Loaded %s lines (%s) of %s in %s.\n",
		humanize.Comma(int64(rows)), humanize.Bytes(size), text.name, render.Duration(time.Since(start)))
	return err
}

func (d *Demo) insert(ctx context.Context, tx *sql.Tx, text corpus) (rows int, size uint64, err error) {
	insert, err := tx.PrepareContext(ctx, "INSERT INTO lines (line) VALUES (?)")
	if err != nil {
		return 0, 0, err
	}
	bar := progress.Count(d.Terminal, "Loading", int64(d.Rows))
	defer bar.Close()
	for line, err := range text.lines {
		if err := errors.Join(err, ctx.Err()); err != nil {
			return 0, 0, err
		}
		if _, err := insert.ExecContext(context.WithoutCancel(ctx), line); err != nil {
			return 0, 0, err
		}
		size += uint64(len(line))
		if rows++; rows == d.Rows {
			break
		} else if rows%1000 == 0 {
			bar.Add(1000)
		}
	}
	if rows == 0 {
		return 0, 0, fmt.Errorf("found no lines in %s: name a text file, as in biscuit demo FILE", text.name)
	}
	return rows, size, nil
}

func (d *Demo) index(ctx context.Context, db *sql.DB) error {
	start := time.Now()
	if err := d.build(ctx, db, createIndex); err != nil {
		return err
	}
	took := time.Since(start)
	var memory uint64
	if err := db.QueryRowContext(ctx, "SELECT biscuit_index_memory_size('lines_line')").Scan(&memory); err != nil {
		return err
	}
	_, err := fmt.Fprintf(d.Out, "\n  %s;\n\nBuilt the index in %s. It takes %s of memory.\n",
		createIndex, render.Duration(took), humanize.Bytes(memory))
	return err
}

func (d *Demo) build(ctx context.Context, db *sql.DB, create string) error {
	err := progress.Build(ctx, d.Terminal, func(ctx context.Context) error {
		_, err := db.ExecContext(ctx, create)
		return err
	})
	if err != nil {
		return fmt.Errorf("build the index: %w", err)
	}
	return nil
}

package main

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/records"
	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/render"
	sqltext "github.com/biscuitsql/biscuitsql/sql"
)

const (
	dryRunRows  = 10_000 // of each file: enough to judge the types, and quick
	previewRows = 5
)

// importer is one run of the import command, or of the shell's .import.
type importer struct {
	importFlags
	stdin          io.Reader
	stdout, stderr io.Writer
	targets        []target
}

// A target is a table and the files that go into it.
type target struct {
	table string
	files []string
}

func importCommand() *cobra.Command {
	var im importer
	cmd := &cobra.Command{
		Use:   "import DB FILE... [--table T] [--index COLUMN[:METHOD]]...",
		Short: "Load CSV, TSV, JSON or text files into tables",
		Long: `Load CSV, TSV, JSON or text files into tables, in one transaction. A file may be
compressed with gzip, bzip2, xz or zstd, and - stands for standard input.
Every value is stored as the text it is, unless --infer-types or --type says otherwise.
The encoding, format, dialect and header are guessed; a flag overrides each guess.`,
		Example: `  biscuit import shop.db products.csv --dry-run
  biscuit import shop.db products.csv --infer-types --index name --index brand:bitmap
  biscuit import logs.db app.log app.log.*.gz --table log --format lines --index line`,
		Args:    operands(anyNumber, "DB", "FILE"),
		PreRunE: func(_ *cobra.Command, args []string) error { return im.plan(args[1:]) },
		RunE: action(func(cmd *cobra.Command, args []string) error {
			im.stdin, im.stdout, im.stderr = cmd.InOrStdin(), cmd.OutOrStdout(), cmd.ErrOrStderr()
			return interruptible(func(ctx context.Context) error {
				return im.run(ctx, database{name: args[0], create: true}.inTransaction)
			})
		}),
	}
	im.define(cmd.Flags())
	return cmd
}

// plan checks the flags, and gives each file its table.
func (im *importer) plan(files []string) error {
	if err := im.resolve(); err != nil {
		return err
	}
	for _, file := range files {
		table, err := im.tableFor(file)
		if err != nil {
			return err
		}
		i := slices.IndexFunc(im.targets, func(t target) bool { return sqltext.SameName(t.table, table) })
		if i < 0 {
			i, im.targets = len(im.targets), append(im.targets, target{table: table})
		}
		im.targets[i].files = append(im.targets[i].files, file)
	}
	return nil
}

var notInName = regexp.MustCompile(`[^\pL\pM\pN_]+`)

func (im *importer) tableFor(file string) (string, error) {
	table := im.table
	if table == "" && file != "-" {
		stem, _ := records.SplitName(file)
		table = strings.Trim(notInName.ReplaceAllString(stem, "_"), "_")
	}
	if table == "" {
		return "", fmt.Errorf("missing --table: %s gives no name for one", inputName(file))
	}
	if strings.HasPrefix(sqltext.Fold(table), helperPrefix) {
		return "", fmt.Errorf("names that start with %s are kept for the indexes", helperPrefix)
	}
	return table, nil
}

// A transactor runs work so that all of it is kept, or none.
type transactor func(ctx context.Context, work func(*sql.Conn) error) error

func (im *importer) run(ctx context.Context, atomically transactor) error {
	rejects := &rejectFile{path: im.rejects, countOnly: im.dryRun}
	if err := rejects.checkPath(); err != nil {
		return err
	}
	if im.dryRun {
		atomically = database{name: inMemory}.inTransaction
	}
	var summary strings.Builder
	err := atomically(ctx, func(conn *sql.Conn) error {
		for _, t := range im.targets {
			if err := im.importTable(ctx, conn, t, rejects, &summary); err != nil {
				return err
			}
		}
		return rejects.close() // before the commit, so that no row is in neither place
	})
	if err != nil {
		return fmt.Errorf("%w (nothing was imported)", errors.Join(err, rejects.remove()))
	}
	_, err = io.WriteString(im.stdout, summary.String()+render.Printable(rejects.summary()))
	return err
}

func (im *importer) importTable(ctx context.Context, conn *sql.Conn, t target, rejects *rejectFile, summary io.Writer) error {
	table, err := openTable(ctx, conn, t.table, &im.importFlags)
	if err != nil {
		return err
	}
	var report []string
	for _, file := range t.files {
		l := &loader{importer: im, table: table, rejects: rejects, file: file, alone: len(t.files) == 1}
		if err := l.load(ctx); err != nil {
			return err
		}
		report = append(report, l.summary()...)
	}
	if err := table.finish(ctx); err != nil {
		return err
	}
	indexed, err := im.createIndexes(ctx, table)
	if err != nil {
		return err
	}
	report = slices.Concat(report, table.summary(), indexed)
	_, err = fmt.Fprintln(summary, render.Printable(strings.Join(report, "\n")))
	if err != nil || !im.dryRun {
		return err
	}
	preview := printer{out: summary, Options: render.Options{Format: render.Table, Width: terminalWidth(im.stdout)}}
	_, err = preview.query(ctx, conn, fmt.Sprintf("SELECT * FROM %s LIMIT %d", sqltext.Quote(t.table), previewRows))
	return err
}

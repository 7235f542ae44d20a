package main

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/progress"
	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/records"
	sqltext "github.com/biscuitsql/biscuitsql/sql"
)

// importer is one run of the import command.
type importer struct {
	table     string
	indexes   []string
	appending bool
	options   records.Options
}

func importCommand() *cobra.Command {
	var im importer
	cmd := &cobra.Command{
		Use:   "import DB FILE --table T [--index COLUMN]...",
		Short: "Load a CSV, TSV, JSON Lines or text file into a table",
		Long: `Load a CSV, TSV, JSON Lines or text file into a table, in one transaction.
FILE may be - for standard input. Every value is stored as the text it is.
The encoding, format, delimiter and header are guessed; a flag overrides each guess.`,
		Example: `  biscuit import shop.db products.csv --table products --index name
  gunzip -c app.log.gz | biscuit import logs.db - --table log --format lines --index line`,
		Args:    operands(0, "DB", "FILE"),
		PreRunE: func(cmd *cobra.Command, _ []string) error { return im.readFlags(cmd) },
		RunE: action(func(cmd *cobra.Command, args []string) error {
			return interruptible(func(ctx context.Context) error { return im.run(ctx, cmd, args[0], args[1]) })
		}),
	}
	im.defineFlags(cmd)
	return cmd
}

func (im *importer) defineFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVarP(&im.table, "table", "t", "", "`name` of the table to create (required)")
	flags.StringArrayVarP(&im.indexes, "index", "i", nil, "`column` to build a biscuit index on; may be repeated")
	flags.BoolVar(&im.appending, "append", false, "add to the table if it exists, matching columns by name")
	format := newChoice(&im.options.Format, records.Auto, records.CSV, records.TSV, records.JSONL, records.Lines)
	flags.VarP(format, "format", "f", "the file's `layout`: "+format.Type())
	flags.StringVar(&im.options.Encoding, "encoding", "", "`name` of the encoding, such as utf-8, utf-16le or windows-1251")
	flags.FuncP("delimiter", "d", "the `character` between fields, or tab", func(s string) (err error) {
		im.options.Delimiter, err = parseDelimiter(s)
		return err
	})
	flags.Uint16("skip", 0, "pass over `n` lines at the top, and look for no title")
	flags.Bool("header", false, "the first row names the columns, whatever it looks like")
	flags.Bool("no-header", false, "the first row is data; the columns are column_1, column_2, ...")
	flags.BoolVar(&im.options.NoQuotes, "no-quotes", false, "a double quote is an ordinary character")
	flags.BoolVar(&im.options.Ragged, "ragged", false, "let rows be short, and leave their missing fields empty")
	flags.BoolVar(&im.options.Trim, "trim", false, "remove the white space around each field")
	cmd.MarkFlagsMutuallyExclusive("header", "no-header")
}

// readFlags handles the flags whose absence means "guess".
func (im *importer) readFlags(cmd *cobra.Command) error {
	flags := cmd.Flags()
	header, err1 := flags.GetBool("header")
	noHeader, err2 := flags.GetBool("no-header")
	skip, err3 := flags.GetUint16("skip")
	if flags.Changed("header") || noHeader {
		im.options.Header = &header
	}
	if flags.Changed("skip") {
		im.options.Skip = new(int(skip))
	}
	return errors.Join(err1, err2, err3, checkTableName(im.table))
}

func checkTableName(name string) error {
	if name == "" {
		return errors.New("missing --table")
	}
	if strings.HasPrefix(sqltext.Fold(name), helperPrefix) {
		return fmt.Errorf("names that start with %s are kept for the indexes", helperPrefix)
	}
	return nil
}

func (im *importer) run(ctx context.Context, cmd *cobra.Command, db, file string) error {
	input, size, err := openInput(cmd, file)
	if err != nil {
		return err
	}
	defer func() { _ = input.Close() }() // it was only read
	bar := progress.Bytes(cmd.ErrOrStderr(), "Importing", size)
	defer bar.Close()
	reader, err := records.NewReader(io.TeeReader(input, bar), file, im.options)
	if err != nil {
		return fmt.Errorf("%s: %w", inputName(file), err)
	}
	l := &loader{importer: im, reader: reader, file: inputName(file)}
	err = database{name: db, create: true}.use(ctx, func(conn *sql.Conn) error {
		l.conn = conn
		return transact(ctx, conn, func() error {
			if err := l.load(ctx); err != nil {
				return err
			}
			bar.Close()
			return l.createIndexes(ctx, cmd.ErrOrStderr())
		})
	})
	if err != nil {
		return fmt.Errorf("%w (nothing was imported)", err)
	}
	_, err = io.WriteString(cmd.OutOrStdout(), l.summary())
	return err
}

func openInput(cmd *cobra.Command, file string) (input io.ReadCloser, size int64, err error) {
	if file == "-" {
		return io.NopCloser(cmd.InOrStdin()), progress.Unknown, nil
	}
	info, err := os.Stat(file)
	if err != nil {
		return nil, 0, fmt.Errorf("%s: %w", file, errors.Unwrap(err))
	}
	size = progress.Unknown
	if info.Mode().IsRegular() {
		size = info.Size()
	}
	input, err = os.Open(file)
	return input, size, err
}

func inputName(file string) string {
	if file == "-" {
		return "standard input"
	}
	return file
}

package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/coltype"
	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/records"
)

// importFlags are the flags of import and .import.
type importFlags struct {
	table      string
	indexes    []string
	appending  bool
	dryRun     bool
	inferTypes bool
	types      []columnType
	rejects    string
	options    records.Options

	header, noHeader bool
	set              *pflag.FlagSet
}

// A columnType is one --type.
type columnType struct {
	column string
	typ    coltype.Type
}

func (f *importFlags) define(flags *pflag.FlagSet) {
	f.set = flags
	flags.SortFlags = false
	flags.StringVarP(&f.table, "table", "t", "", "`name` of the table for all the files (default: each file's name)")
	flags.StringArrayVarP(&f.indexes, "index", "i", nil, "`column` to build a biscuit index on, or column:method; may be repeated")
	flags.BoolVar(&f.appending, "append", false, "add to the table if it exists, matching columns by name")
	flags.BoolVar(&f.dryRun, "dry-run", false, "show the guesses and the first rows, and write nothing")
	flags.BoolVar(&f.inferTypes, "infer-types", false, "make a column INTEGER, REAL or BOOLEAN if all its values are")
	flags.Func("type", "`column=type`, with TEXT, INTEGER, REAL or BOOLEAN; may be repeated", f.addType)
	flags.StringVar(&f.rejects, "rejects", "", "write the rows that cannot be read to this `file`, and go on")
	f.defineReading(flags)
}

func (f *importFlags) defineReading(flags *pflag.FlagSet) {
	o := &f.options
	format := newChoice(&o.Format, records.Auto, records.CSV, records.TSV, records.JSON, records.JSONL, records.Lines)
	flags.VarP(format, "format", "f", "the file's `layout`: "+format.Type())
	flags.StringVar(&o.Encoding, "encoding", "", "`name` of the encoding, such as utf-8, utf-16le or windows-1251")
	flags.FuncP("delimiter", "d", "the `character` between fields, or tab", setDelimiter(&o.Delimiter))
	flags.Func("quote", "the `character` around a field", setCharacter(&o.Quote))
	flags.Func("escape", "the `character` that makes a quote or delimiter after it ordinary", setCharacter(&o.Escape))
	flags.Func("skip", "pass over `n` lines at the top, and look for no title", func(s string) error {
		n, err := strconv.ParseUint(s, 0, 31)
		o.Skip = new(int(n))
		return errors.Unwrap(err)
	})
	flags.BoolVar(&f.header, "header", false, "the first row names the columns, whatever it looks like")
	flags.BoolVar(&f.noHeader, "no-header", false, "the first row is data; the columns are column_1, column_2, ...")
	flags.BoolVar(&o.RowNames, "row-names", false, "the header has no name for the first column, as R writes it")
	flags.BoolVar(&o.NoQuotes, "no-quotes", false, "a double quote is an ordinary character")
	flags.BoolVar(&o.Ragged, "ragged", false, "let rows be short, and leave their missing fields empty")
	flags.BoolVar(&o.Trim, "trim", false, "remove the white space around each field")
}

func (f *importFlags) addType(s string) error {
	column, name, found := cutLast(s, "=")
	if !found {
		return errors.New("give a column and a type, as in price=REAL")
	}
	typ, err := coltype.Parse(name)
	f.types = append(f.types, columnType{column, typ})
	return err
}

// resolve refuses flags that contradict each other, and handles those whose absence means "guess".
func (f *importFlags) resolve() error {
	for _, pair := range [][2]string{{"header", "no-header"}, {"row-names", "no-header"}, {"quote", "no-quotes"}} {
		if f.set.Changed(pair[0]) && f.set.Changed(pair[1]) {
			return fmt.Errorf("--%s and --%s contradict each other", pair[0], pair[1])
		}
	}
	if o := f.options; o.Delimiter != 0 && (o.Delimiter == o.Quote || o.Delimiter == o.Escape) {
		return errors.New("the delimiter cannot be the quote or the escape too")
	}
	if f.set.Changed("header") || f.noHeader {
		f.options.Header = &f.header
	}
	return nil
}

func setDelimiter(delimiter *byte) func(string) error {
	return func(s string) error {
		if s == "tab" || s == `\t` {
			s = "\t"
		}
		if s == `"` || setCharacter(delimiter)(s) != nil {
			return errors.New(`give one ASCII character other than a quote, or "tab"`)
		}
		return nil
	}
}

func setCharacter(c *byte) func(string) error {
	return func(s string) error {
		if len(s) != 1 || strings.ContainsAny(s, "\r\n") {
			return errors.New("give one ASCII character")
		}
		*c = s[0]
		return nil
	}
}

// cutLast is strings.Cut at the last separator, since a column's name may hold one.
func cutLast(s, separator string) (before, after string, found bool) {
	i := strings.LastIndex(s, separator)
	if i < 0 {
		return s, "", false
	}
	return s[:i], s[i+len(separator):], true
}

package records

import (
	"database/sql"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"
)

// delimited reads CSV and its relatives.
type delimited struct {
	layout
	lines   *lineReader
	fields  fieldReader
	opts    Options
	first   record   // the header, or the first row of a file without one
	names   []string // one for each field of first
	width   int      // the names in use; those after it are nameless and, so far, empty
	pending bool     // first is data, and is still to be returned
	repeat  int      // the first line that repeats the header, or 0
	scratch []string
	values  []sql.NullString
}

func newDelimited(lines *lineReader, sample []line, usual byte, opts Options) (*delimited, error) {
	if declared, ok := declaredDelimiter(sample[0]); ok {
		if opts.Delimiter == 0 {
			opts.Delimiter = declared
		}
		sample = sample[1:]
	}
	t, err := bestTrial(sample, usual, opts)
	if err != nil {
		return nil, err
	}
	d := &delimited{lines: lines, fields: fieldReader{dialect: t.dialect, nextLine: lines.next}, opts: opts}
	d.layout, err = t.findLayout(opts)
	if err != nil {
		return nil, err
	}
	if err := lines.skipTo(d.start); err != nil {
		return nil, err
	}
	return d, d.readFirst()
}

func (d *delimited) readFirst() error {
	rec, err := d.nextRecord()
	switch {
	case errors.Is(err, io.EOF):
		return errEmpty
	case err != nil:
		return err
	case rec.filled() > maxColumns:
		return tooManyColumns(rec.line)
	}
	d.first = record{line: rec.line, fields: slices.Clone(rec.fields)}
	if d.rowNames {
		d.first.fields = slices.Insert(d.first.fields, 0, "")
	}
	d.width = d.first.filled()
	if d.hasHeader {
		d.names = UniqueNames(d.first.fields)
	} else {
		d.names, d.pending = UniqueNames(make([]string, len(rec.fields))), true
	}
	return nil
}

func (d *delimited) columns() []string { return d.names[:d.width] }

func (d *delimited) describe() string {
	s := fmt.Sprintf("delimiter %q", d.fields.delimiter)
	if quote := d.fields.quote; quote != 0 && quote != '"' {
		s += fmt.Sprintf(", quote %c", quote)
	}
	if d.fields.escape != 0 {
		s += fmt.Sprintf(", escape %c", d.fields.escape)
	}
	switch {
	case d.hasTitle && d.hasHeader:
		s += fmt.Sprintf(", header on line %d below a title", d.start)
	case d.hasTitle:
		s += fmt.Sprintf(", no header, rows from line %d below a title", d.start)
	case !d.hasHeader && d.opts.Header == nil:
		s += ", no header"
	}
	if d.rowNames {
		s += ", row names"
	}
	return s
}

func (d *delimited) notes() []string {
	if d.repeat == 0 {
		return d.doubts
	}
	return append(slices.Clone(d.doubts), fmt.Sprintf("Line %d repeats the header, and was read as a row.", d.repeat))
}

func (d *delimited) nextRecord() (record, error) {
	if d.pending {
		d.pending = false
		return d.first, nil
	}
	for {
		d.lines.startRow()
		rec, err := d.fields.read(d.scratch[:0])
		d.scratch = rec.fields
		if err != nil {
			d.lines.keepFirstLine()
		}
		if fault := d.lines.rowFault(); fault != nil {
			return record{}, fault
		}
		if err != nil || !rec.empty() {
			return rec, err
		}
	}
}

func (d *delimited) next() (Row, error) {
	rec, err := d.nextRecord()
	if err != nil {
		return Row{}, err
	}
	if err := d.check(rec); err != nil {
		return Row{}, err
	}
	if d.hasHeader && d.repeat == 0 && slices.Equal(rec.fields, d.first.fields) {
		d.repeat = rec.line
	}
	d.width = max(d.width, rec.filled())
	d.values = d.values[:0]
	for i := range d.width {
		d.values = append(d.values, text(d.value(rec, i)))
	}
	return Row{Line: rec.line, Values: d.values}, nil
}

func (d *delimited) value(rec record, i int) string {
	switch {
	case i >= len(rec.fields):
		return ""
	case d.opts.Trim:
		return strings.TrimSpace(rec.fields[i])
	default:
		return rec.fields[i]
	}
}

func (d *delimited) check(rec record) error {
	var advice string
	switch {
	case rec.filled() > maxColumns:
		return badRow{tooManyColumns(rec.line)}
	case rec.filled() > len(d.names) && d.oneShort && !d.rowNames:
		advice = "pass --row-names if the first column has no name, or name the last one"
	case rec.filled() > len(d.names):
		advice = fmt.Sprintf("quote a value that holds %q, or set --delimiter, or pass over a title with --skip", d.fields.delimiter)
	case len(rec.fields) < d.first.filled() && !d.opts.Ragged:
		advice = "mend the row, or pass --ragged to leave the missing fields empty"
	default:
		return d.checkStrayQuote(rec)
	}
	return badRowAt(rec.line, "the row has %s, but line %d has %d: %s",
		english.Plural(len(rec.fields), "field", ""), d.first.line, len(d.names), advice)
}

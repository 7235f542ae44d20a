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
	fields  fieldReader
	opts    Options
	title   int      // lines passed over as a title
	first   record   // the header, or the first row of a file without one
	names   []string // one for each field of first
	width   int      // the names in use; those after it are nameless and, so far, empty
	pending bool     // first is data, and is still to be returned
	scratch []string
	values  []sql.NullString
}

func newDelimited(lines *lineReader, sample []line, usual byte, opts Options) (*delimited, error) {
	if declared, ok := declaredDelimiter(sample[0]); ok {
		if opts.Delimiter == 0 {
			opts.Delimiter = declared
		}
		sample = sample[1:]
		if err := lines.skip(1); err != nil {
			return nil, err
		}
	}
	t, err := bestTrial(sample, usual, opts)
	if err != nil {
		return nil, err
	}
	d := &delimited{fields: fieldReader{dialect: t.dialect, nextLine: lines.next}, opts: opts}
	if err := d.skipTitle(t); err != nil {
		return nil, err
	}
	return d, d.readFirst()
}

func (d *delimited) skipTitle(t trial) (err error) {
	start := 0
	if d.opts.Skip == nil && d.hasHeader() {
		if start, err = t.findHeader(); err != nil {
			return err
		}
	}
	if len(withoutEmpty(t.records[:start])) > 0 {
		d.title = t.records[start].line - 1
	}
	for range start {
		if _, err := d.fields.read(nil); err != nil {
			return err
		}
	}
	if d.opts.Header == nil {
		return checkHeader(withoutEmpty(t.records[start:]))
	}
	return nil
}

func (d *delimited) hasHeader() bool { return d.opts.Header == nil || *d.opts.Header }

func (d *delimited) readFirst() error {
	rec, err := d.nextRecord()
	if errors.Is(err, io.EOF) {
		return errEmpty
	} else if err != nil {
		return err
	}
	d.first = record{rec.line, slices.Clone(rec.fields)}
	d.width = rec.filled()
	if d.hasHeader() {
		d.names = UniqueNames(rec.fields)
	} else {
		d.names, d.pending = UniqueNames(make([]string, len(rec.fields))), true
	}
	return nil
}

func (d *delimited) columns() []string { return d.names[:d.width] }

func (d *delimited) describe() string {
	s := fmt.Sprintf("delimiter %q", d.fields.delimiter)
	if d.title > 0 {
		s += fmt.Sprintf(", header on line %d below a title", d.title+1)
	}
	return s
}

func (d *delimited) nextRecord() (record, error) {
	if d.pending {
		d.pending = false
		return d.first, nil
	}
	for {
		rec, err := d.fields.read(d.scratch[:0])
		if d.scratch = rec.fields; err != nil || !rec.empty() {
			return rec, err
		}
	}
}

func (d *delimited) next() (Row, error) {
	rec, err := d.nextRecord()
	if err != nil {
		return Row{}, err
	}
	if err := d.checkWidth(rec); err != nil {
		return Row{}, err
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

func (d *delimited) checkWidth(rec record) error {
	var advice string
	switch {
	case rec.filled() > len(d.names):
		advice = fmt.Sprintf("quote a value that holds %q, or set --delimiter, or pass over a title with --skip", d.fields.delimiter)
	case len(rec.fields) < d.first.filled() && !d.opts.Ragged:
		advice = "mend the row, or pass --ragged to leave the missing fields empty"
	default:
		return nil
	}
	return errorAt(rec.line, "the row has %s, but line %d has %d: %s",
		english.Plural(len(rec.fields), "field", ""), d.first.line, len(d.names), advice)
}

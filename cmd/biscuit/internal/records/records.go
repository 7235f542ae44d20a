// Package records streams the rows of a CSV, TSV, JSON or plain text file.
//
// It works out how the file was saved (compression, encoding, format, dialect,
// header) from its first lines. Every guess can be overridden. Where two readings
// are equally likely it stops with an error that names the line and the flag, and
// where one is only more likely it says so in a note. Values are never converted:
// each is the text that the file holds.
package records

import (
	"database/sql"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// Format is the layout of a file.
type Format string

// The formats. Auto chooses by the file's name and content.
const (
	Auto  Format = "auto"
	CSV   Format = "csv"
	TSV   Format = "tsv"
	JSON  Format = "json"
	JSONL Format = "jsonl"
	Lines Format = "lines"
)

// Options overrides the guesses. The zero value guesses everything.
type Options struct {
	Format    Format
	Encoding  string // a label such as "utf-16le" or "windows-1251"
	Delimiter byte
	Quote     byte
	Escape    byte  // makes the quote, delimiter or escape after it an ordinary character
	Skip      *int  // lines to pass over at the top, instead of a guessed title
	Header    *bool // whether the first row names the columns
	NoQuotes  bool  // a quote is an ordinary character
	RowNames  bool  // the header has no cell for the first column
	Ragged    bool  // a row may have fewer fields than the header
	Trim      bool  // remove the white space around each field

	// SetAside takes the lines of each row that cannot be read, which is then no error.
	SetAside func(lines string, cause error) error
}

// Row is one record of a file.
type Row struct {
	Line   int              // where it starts, counted from 1
	Values []sql.NullString // one for each of the reader's columns
}

// A source yields the rows of one format.
type source interface {
	columns() []string
	next() (Row, error)
	describe() string
	notes() []string
}

// A badRow is an error after which the next row can still be read.
type badRow struct{ error }

// Reader reads the rows of one file.
type Reader struct {
	compression string
	lines       *lineReader
	src         source
	setAside    func(string, error) error
}

// NewReader inspects the start of r. The extension of name hints at the format.
func NewReader(r io.Reader, name string, opts Options) (*Reader, error) {
	r, compression, err := decompress(r)
	if err != nil {
		return nil, err
	}
	lines, err := newLineReader(r, opts)
	if err != nil {
		return nil, err
	}
	if opts.Skip != nil {
		if err := lines.skipTo(*opts.Skip + 1); err != nil {
			return nil, err
		}
	}
	src, err := newSource(lines, name, opts)
	if err != nil {
		return nil, err
	}
	return &Reader{compression: compression, lines: lines, src: src, setAside: opts.SetAside}, nil
}

// Columns returns distinct, non-empty names for the columns met so far. The list
// grows when a row brings a new JSON key, or a value under a nameless last column.
func (r *Reader) Columns() []string { return r.src.columns() }

// Next returns the next row that is not empty, or io.EOF. The row's values are
// valid until the next call.
func (r *Reader) Next() (Row, error) {
	for {
		row, err := r.src.next()
		if _, bad := errors.AsType[badRow](err); !bad {
			return row, err
		}
		if err := r.Reject(err); err != nil {
			return Row{}, err
		}
	}
}

// Reject sets the last row aside, or returns the cause if rows may not be set aside.
func (r *Reader) Reject(cause error) error {
	if r.setAside == nil {
		return fmt.Errorf("%w; --rejects FILE sets such rows aside", cause)
	}
	var lines strings.Builder
	for _, l := range r.lines.row {
		lines.WriteString(l.raw)
		lines.WriteByte('\n')
	}
	return r.setAside(lines.String(), cause)
}

// Describe says how the file was read. The encoding is certain only after io.EOF.
func (r *Reader) Describe() string {
	s := r.src.describe() + ", " + r.lines.decoder.name()
	if r.compression != "" {
		s += ", " + r.compression
	}
	return s
}

// Notes returns a sentence for each guess that may be wrong. They are complete after io.EOF.
func (r *Reader) Notes() []string { return slices.Concat(r.src.notes(), r.lines.decoder.notes()) }

// Missing returns what the rows read so far hold in a column that appears later.
func (r *Reader) Missing() sql.NullString {
	_, isDelimited := r.src.(*delimited)
	return sql.NullString{Valid: isDelimited}
}

// OpenEnded reports whether later rows may bring columns with names of their own.
func (r *Reader) OpenEnded() bool {
	_, isJSON := r.src.(*jsonObjects)
	return isJSON
}

func text(s string) sql.NullString { return sql.NullString{String: s, Valid: true} }

func errorAt(line int, format string, args ...any) error {
	return fmt.Errorf("line %d: %w", line, fmt.Errorf(format, args...))
}

func badRowAt(line int, format string, args ...any) error {
	return badRow{errorAt(line, format, args...)}
}

// Package records streams the rows of a CSV, TSV, JSON Lines or plain text file.
//
// It works out how the file was saved (encoding, format, delimiter, header) from
// its first lines. Every guess can be overridden, and where two readings are
// equally likely it stops with an error that names the line. Values are never
// converted: each is the text that the file holds.
package records

import (
	"database/sql"
	"fmt"
	"io"
)

// Format is the layout of a file.
type Format string

// The formats. Auto chooses by the file's name and content.
const (
	Auto  Format = "auto"
	CSV   Format = "csv"
	TSV   Format = "tsv"
	JSONL Format = "jsonl"
	Lines Format = "lines"
)

// Options overrides the guesses. The zero value guesses everything.
type Options struct {
	Format    Format
	Encoding  string // a label such as "utf-16le" or "windows-1251"
	Delimiter byte
	Skip      *int  // lines to pass over at the top, instead of a guessed title
	Header    *bool // whether the first row names the columns
	NoQuotes  bool  // a double quote is an ordinary character
	Ragged    bool  // a row may have fewer fields than the header
	Trim      bool  // remove the white space around each field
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
}

// Reader reads the rows of one file.
type Reader struct {
	lines *lineReader
	src   source
}

// NewReader inspects the start of r. The extension of name hints at the format.
func NewReader(r io.Reader, name string, opts Options) (*Reader, error) {
	lines, err := newLineReader(r, opts.Encoding)
	if err != nil {
		return nil, err
	}
	if opts.Skip != nil {
		if err := lines.skip(*opts.Skip); err != nil {
			return nil, err
		}
	}
	src, err := newSource(lines, name, opts)
	if err != nil {
		return nil, err
	}
	return &Reader{lines: lines, src: src}, nil
}

// Columns returns distinct, non-empty names for the columns met so far. The list
// grows when a row brings a new JSON key, or a value under a nameless last column.
func (r *Reader) Columns() []string { return r.src.columns() }

// Next returns the next row that is not empty, or io.EOF. The row's values are
// valid until the next call.
func (r *Reader) Next() (Row, error) { return r.src.next() }

// Describe says how the file was read. The encoding is certain only after io.EOF.
func (r *Reader) Describe() string { return r.src.describe() + ", " + r.lines.decoder.name() }

// Missing returns what the rows read so far hold in a column that appears later.
func (r *Reader) Missing() sql.NullString {
	_, isDelimited := r.src.(*delimited)
	return sql.NullString{Valid: isDelimited}
}

// OpenEnded reports whether later rows may bring columns with names of their own.
func (r *Reader) OpenEnded() bool {
	_, isJSON := r.src.(*jsonLines)
	return isJSON
}

func text(s string) sql.NullString { return sql.NullString{String: s, Valid: true} }

func errorAt(line int, format string, args ...any) error {
	return fmt.Errorf("line %d: %w", line, fmt.Errorf(format, args...))
}

package records

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

var errEmpty = errors.New("there is nothing to import: the file has no text")

var (
	// jsonDocument matches the start of JSON that is not one object a line: an
	// array of objects, or an object that goes on past its first line.
	jsonDocument = regexp.MustCompile(`^\x{feff}?\s*(\[\s*(\{\s*["}]|\]\s*$)|\{[ \t]*([\r\n]\s*"|"[^\r\n]*[,{\[][ \t]*[\r\n]))`)
	jsonArray    = regexp.MustCompile(`^\x{feff}?\s*\[`)

	// logTime matches the time that Python and Java log, whose comma is no delimiter.
	logTime = regexp.MustCompile(`^[^,]{0,40}\d\d:\d\d:\d\d,\d{3}[^\d,]`)
)

func newSource(lines *lineReader, name string, opts Options) (source, error) {
	_, ext := SplitName(name)
	if opts.Format == "" || opts.Format == Auto {
		opts.Format = impliedFormat(ext, opts)
	}
	// An array may be one line of any length, so it is recognised before a line is read.
	head, err := peek(lines.input, 4096)
	if err != nil {
		return nil, err
	}
	if isJSONDocument(head, ext, opts.Format) {
		return newJSONObjects("JSON", (&jsonFrames{lines: lines}).next), nil
	}
	sample, err := lines.sample()
	if err != nil {
		return nil, err
	}
	if len(sample) == 0 {
		return nil, errEmpty
	}
	if opts.Format == Auto {
		opts.Format = guessFormat(sample, ext, opts)
	}
	switch opts.Format {
	case CSV:
		return newDelimited(lines, sample, usualDelimiter(ext), opts)
	case TSV:
		if opts.Delimiter == 0 {
			opts.Delimiter = '\t'
		}
		return newDelimited(lines, sample, '\t', opts)
	case JSON, JSONL:
		return newJSONObjects("JSON Lines", lines.nextFilled), nil
	case Lines:
		return &plainLines{lines: lines, trim: opts.Trim}, nil
	case Auto:
		return &plainLines{lines: lines, trim: opts.Trim, mayBeTable: true}, nil
	default:
		return nil, fmt.Errorf("unknown format %q", opts.Format)
	}
}

// impliedFormat answers CSV for any delimited text, since spreadsheets put any
// delimiter under any extension.
func impliedFormat(ext string, opts Options) Format {
	switch {
	case opts.Delimiter != 0, ext == ".csv", ext == ".tsv", ext == ".tab":
		return CSV
	case ext == ".jsonl", ext == ".ndjson", ext == ".json":
		return JSON
	default:
		return Auto
	}
}

func isJSONDocument(head []byte, ext string, format Format) bool {
	if format == JSON || format == JSONL {
		return jsonArray.Match(head) || jsonDocument.Match(head)
	}
	return format == Auto && ext != ".log" && jsonDocument.Match(head)
}

// guessFormat answers Auto for text that reads as prose and also splits evenly.
func guessFormat(sample []line, ext string, opts Options) Format {
	first := strings.TrimSpace(sample[0].text)
	_, declared := declaredDelimiter(sample[0])
	switch {
	case first[0] == '{' && json.Valid([]byte(first)):
		return JSONL
	case opts.Header != nil, opts.Quote != 0, opts.Escape != 0, opts.RowNames:
		return CSV
	case ext == ".log", logTime.MatchString(first):
		return Lines
	case declared, isTooWide(first):
		return CSV
	}
	t, _ := bestTrial(sample, ',', opts) // a tie is reported if the text proves to be a table
	if !t.isEven(opts.Ragged) {
		// A stray quote hides the rows after it.
		t = try(sample, dialect{delimiter: t.delimiter})
	}
	switch {
	case !t.isEven(opts.Ragged):
		return Lines
	case t.readsAsProse(), len(sample) == 1 && t.width == 2 && t.delimiter != '\t':
		return Auto
	default:
		return CSV
	}
}

// isTooWide finds a row that no trial reads to its end. It gets the error for a table, and does not pass for a line.
func isTooWide(text string) bool {
	return strings.ContainsFunc(delimiters, func(d rune) bool { return strings.Count(text, string(d)) >= maxFields })
}

func usualDelimiter(ext string) byte {
	if ext == ".tsv" || ext == ".tab" {
		return '\t'
	}
	return ','
}

// isEven reports whether most rows below a possible title have one width. It lets
// some differ, so that a damaged table gets an error and does not pass for lines.
func (t trial) isEven(ragged bool) bool {
	rows := withoutEmpty(t.records)
	start := slices.IndexFunc(rows, func(r record) bool { return r.cells() > 1 })
	if start < 0 || start > maxTitle {
		return false
	}
	if ragged || t.firmHeader() >= 0 {
		return true
	}
	even, split := 0, 0
	for _, r := range rows[start:] {
		if len(r.fields) == t.width {
			even++
		}
		if r.cells() > 1 {
			split++
		}
	}
	below := len(rows) - start
	if below == 1 && start > 0 {
		return len(rows[0].fields) == t.width // a sparse header, and one row
	}
	return 2*even >= below && 2*split > below
}

// readsAsProse reports whether delimiters are followed by a space, as punctuation
// is, and no header shows that they part columns.
func (t trial) readsAsProse() bool {
	if t.firmHeader() >= 0 || t.delimiter == '\t' {
		return false
	}
	rows := slices.DeleteFunc(withoutEmpty(t.records), func(r record) bool { return len(r.fields) != t.width })
	spaced := 0
	for _, r := range rows {
		if r.cells() > 1 && spacedAfterDelimiter(r.fields) {
			spaced++
		}
	}
	return t.spaced || 2*spaced >= len(rows)
}

func isBlank(s string) bool { return strings.TrimSpace(s) == "" }

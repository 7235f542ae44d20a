package records

import (
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

var errEmpty = errors.New("there is nothing to import: the file has no text")

func newSource(lines *lineReader, name string, opts Options) (source, error) {
	sample, err := lines.sample()
	if err != nil {
		return nil, err
	}
	if len(sample) == 0 {
		return nil, errEmpty
	}
	ext := strings.ToLower(filepath.Ext(name))
	if opts.Format == "" || opts.Format == Auto {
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
	case JSONL:
		return newJSONLines(lines), nil
	case Lines:
		return &plainLines{lines: lines, trim: opts.Trim}, nil
	default:
		return nil, fmt.Errorf("unknown format %q", opts.Format)
	}
}

// guessFormat answers CSV for any delimited text, since spreadsheets put any
// delimiter under any extension.
func guessFormat(sample []line, ext string, opts Options) Format {
	first := strings.TrimSpace(sample[0].text)
	switch {
	case opts.Delimiter != 0, ext == ".csv", ext == ".tsv", ext == ".tab":
		return CSV
	case ext == ".jsonl", ext == ".ndjson", ext == ".json":
		return JSONL
	case first[0] == '{' && json.Valid([]byte(first)):
		return JSONL
	case opts.Header != nil, ext != ".log" && looksDelimited(sample, opts):
		return CSV
	default:
		return Lines
	}
}

func usualDelimiter(ext string) byte {
	if ext == ".tsv" || ext == ".tab" {
		return '\t'
	}
	return ','
}

// looksDelimited asks for more than a file named .csv must show, because prose
// has commas too: a row of names, and under it only rows of the same width.
func looksDelimited(sample []line, opts Options) bool {
	t, err := bestTrial(sample, ',', opts)
	if err != nil || t.width < 2 {
		return false
	}
	header, err := t.findHeader()
	if err != nil {
		return false
	}
	rows := withoutEmpty(t.records[header:])
	uneven := slices.ContainsFunc(rows, func(r record) bool { return len(r.fields) != t.width })
	spacedLikeProse := t.spaced || spacedAfterDelimiter(rows[0].fields)
	return len(rows) > 1 && !uneven && !spacedLikeProse && looksLikeNames(rows[0].fields)
}

func isBlank(s string) bool { return strings.TrimSpace(s) == "" }

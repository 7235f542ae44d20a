package records

import (
	"errors"
	"io"
	"slices"
	"strings"
)

// A record is the fields of one row of delimited text.
type record struct {
	line        int
	fields      []string
	quoted      int // how many of the fields were
	opensQuoted bool
}

// filled returns the number of fields up to the last that holds text.
func (r record) filled() int {
	n := len(r.fields)
	for n > 0 && isBlank(r.fields[n-1]) {
		n--
	}
	return n
}

// cells returns the number of fields that hold text.
func (r record) cells() int {
	return countFunc(r.fields, func(f string) bool { return !isBlank(f) })
}

func (r record) empty() bool { return r.filled() == 0 }

func withoutEmpty(records []record) []record {
	return slices.DeleteFunc(slices.Clone(records), record.empty)
}

func countFunc[T any](items []T, counts func(T) bool) int {
	n := 0
	for _, item := range items {
		if counts(item) {
			n++
		}
	}
	return n
}

// A dialect is how fields are separated and quoted. Zero stands for no such character.
type dialect struct {
	delimiter, quote, escape byte

	spaced      bool // a space after the delimiter belongs to it
	escapesBare bool // the escape works outside quotes too
}

// fieldReader parses RFC 4180, with a quote inside an unquoted field (5" disk)
// as an ordinary character. encoding/csv allows that only under LazyQuotes,
// which also lets an unclosed quote swallow the rest of the file in silence.
type fieldReader struct {
	dialect
	nextLine func() (line, error)
	current  line // its text is what is left to parse
	start    int  // the record's first line
	size     int  // of the record's lines
}

// read appends the next record's fields to buf.
func (p *fieldReader) read(buf []string) (rec record, err error) {
	p.current, err = p.nextLine()
	if err != nil {
		return record{}, err
	}
	p.start, p.size = p.current.number, len(p.current.text)
	rec = record{line: p.start, fields: buf, opensQuoted: p.atQuote()}
	for len(rec.fields) < maxFields {
		var field string
		if p.atQuote() {
			rec.quoted++
			field, err = p.quoted()
		} else {
			field = p.bare()
		}
		rec.fields = append(rec.fields, field)
		if err != nil || p.current.text == "" {
			return rec, err
		}
		p.current.text = p.current.text[1:]
		if p.spaced {
			p.current.text = strings.TrimPrefix(p.current.text, " ")
		}
	}
	return rec, badRow{tooManyColumns(rec.line)}
}

func (p *fieldReader) atQuote() bool {
	return p.quote != 0 && p.current.text != "" && p.current.text[0] == p.quote
}

// bare consumes a field without quotes, and stops at a delimiter or at the end of the line.
func (p *fieldReader) bare() string {
	if p.escapesBare {
		var value strings.Builder
		p.copyUpTo(p.delimiter, &value)
		return value.String()
	}
	s := p.current.text
	end := strings.IndexByte(s, p.delimiter)
	if end < 0 {
		end = len(s)
	}
	p.current.text = s[end:]
	return s[:end]
}

// copyUpTo consumes the line up to the first stop that is not escaped. An escape
// before an ordinary character stays, as in C:\temp.
func (p *fieldReader) copyUpTo(stop byte, value *strings.Builder) {
	s, from, i := p.current.text, 0, 0
	for ; i < len(s) && s[i] != stop; i++ {
		if p.escape != 0 && s[i] == p.escape && i+1 < len(s) && p.isSpecial(s[i+1]) {
			value.WriteString(s[from:i])
			i++
			from = i
		}
	}
	value.WriteString(s[from:i])
	p.current.text = s[i:]
}

func (d dialect) isSpecial(c byte) bool { return c == d.quote || c == d.escape || c == d.delimiter }

func (p *fieldReader) quoted() (string, error) {
	var value strings.Builder
	opened := p.current.number
	p.current.text = p.current.text[1:]
	for {
		p.copyUpTo(p.quote, &value)
		switch rest := p.current.text; {
		case rest == "":
			value.WriteByte('\n')
			if err := p.continueQuote(opened); err != nil {
				return "", err
			}
		case len(rest) > 1 && rest[1] == p.quote:
			value.WriteByte(p.quote)
			p.current.text = rest[2:]
		default:
			return value.String(), p.closeQuote(opened)
		}
	}
}

func (p *fieldReader) continueQuote(opened int) (err error) {
	p.current, err = p.nextLine()
	p.size += len(p.current.text) + 1
	switch {
	case errors.Is(err, io.EOF):
		return badRowAt(opened, "a quote opens here and is never closed: close it, or pass --no-quotes")
	case err != nil:
		return err
	case p.size > maxRecord:
		return badRowAt(opened, "a quote opens here and is not closed within %d MiB", maxRecord>>20)
	case p.current.number-p.start >= maxRecordLines:
		return badRowAt(opened, "a quote opens here and is not closed within %d lines", maxRecordLines)
	}
	return nil
}

func (p *fieldReader) closeQuote(opened int) error {
	after := p.current.text[1:]
	if p.delimiter != ' ' {
		after = strings.TrimLeft(after, " ")
	}
	p.current.text = after
	if after == "" || after[0] == p.delimiter {
		return nil
	}
	return badRowAt(opened, "a quoted field closes on line %d and is followed by %.20q: "+
		`double a quote inside a field, or pass --escape '\' or --no-quotes`, p.current.number, after)
}

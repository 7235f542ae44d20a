package records

import (
	"errors"
	"io"
	"slices"
	"strings"
)

// A record is the fields of one row of delimited text.
type record struct {
	line   int
	fields []string
}

// filled returns the number of fields up to the last that holds text.
func (r record) filled() int {
	n := len(r.fields)
	for n > 0 && isBlank(r.fields[n-1]) {
		n--
	}
	return n
}

func (r record) empty() bool { return r.filled() == 0 }

func withoutEmpty(records []record) []record {
	return slices.DeleteFunc(slices.Clone(records), record.empty)
}

// A dialect is how fields are separated and quoted.
type dialect struct {
	delimiter byte
	spaced    bool // a space after the delimiter belongs to it
	noQuotes  bool
}

// fieldReader parses RFC 4180, with a quote inside an unquoted field (5" disk)
// as an ordinary character. encoding/csv allows that only under LazyQuotes,
// which also lets an unclosed quote swallow the rest of the file in silence.
type fieldReader struct {
	dialect
	nextLine func() (line, error)
	current  line // its text is what is left to parse
}

// read appends the next record's fields to buf.
func (p *fieldReader) read(buf []string) (record, error) {
	var err error
	if p.current, err = p.nextLine(); err != nil {
		return record{}, err
	}
	rec := record{line: p.current.number, fields: buf}
	for {
		field, err := p.field()
		if err != nil {
			return record{}, err
		}
		rec.fields = append(rec.fields, field)
		if p.current.text == "" {
			return rec, nil
		}
		p.current.text = p.current.text[1:]
		if p.spaced {
			p.current.text = strings.TrimPrefix(p.current.text, " ")
		}
	}
}

// field consumes one field, and stops at a delimiter or at the end of the line.
func (p *fieldReader) field() (string, error) {
	s := p.current.text
	if inside, ok := strings.CutPrefix(s, `"`); ok && !p.noQuotes {
		p.current.text = inside
		return p.quoted()
	}
	end := strings.IndexByte(s, p.delimiter)
	if end < 0 {
		end = len(s)
	}
	p.current.text = s[end:]
	return s[:end], nil
}

func (p *fieldReader) quoted() (string, error) {
	var value strings.Builder
	opened := p.current.number
	for value.Len() <= maxRecord {
		before, after, found := strings.Cut(p.current.text, `"`)
		value.WriteString(before)
		switch {
		case !found:
			value.WriteByte('\n')
			if err := p.continueQuote(opened); err != nil {
				return "", err
			}
		case strings.HasPrefix(after, `"`):
			value.WriteByte('"')
			p.current.text = after[1:]
		default:
			return value.String(), p.closeQuote(after, opened)
		}
	}
	return "", errorAt(opened, "a quote opens here and is not closed within %d MiB", maxRecord>>20)
}

func (p *fieldReader) continueQuote(opened int) (err error) {
	if p.current, err = p.nextLine(); errors.Is(err, io.EOF) {
		return errorAt(opened, "a quote opens here and is never closed: close it, or pass --no-quotes")
	}
	return err
}

func (p *fieldReader) closeQuote(after string, opened int) error {
	if p.delimiter != ' ' {
		after = strings.TrimLeft(after, " ")
	}
	if p.current.text = after; after == "" || after[0] == p.delimiter {
		return nil
	}
	return errorAt(opened, "a quoted field closes on line %d and is followed by %.20q: "+
		`write a quote inside a field as "", or pass --no-quotes`, p.current.number, after)
}

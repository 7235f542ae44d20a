package records

import (
	"errors"
	"io"
	"strings"
)

// jsonFrames cuts the objects out of a series of arrays and objects, whatever
// their line breaks. It only finds where each ends; encoding/json then reads it.
// A json.Decoder would neither bound an object's size nor count lines.
type jsonFrames struct {
	lines    *lineReader
	position arrayPosition
	last     byte
}

type arrayPosition int

const (
	outsideArray arrayPosition = iota
	afterBracket
	afterObject
	afterComma
)

func (f *jsonFrames) next() (line, error) {
	for {
		c, err := f.readByte()
		switch {
		case errors.Is(err, io.EOF) && f.position != outsideArray:
			return line{}, errorAt(f.line(), "broken JSON: the file ends inside an array")
		case err != nil:
			return line{}, f.lines.atEnd(err)
		case strings.IndexByte(" \t\r\n", c) >= 0:
		case f.position == outsideArray && strings.IndexByte(byteOrderMark+dosEndOfFile, c) >= 0:
		case c == '[' && f.position == outsideArray:
			f.position = afterBracket
		case c == ']' && (f.position == afterBracket || f.position == afterObject):
			f.position = outsideArray
		case c == ',' && f.position == afterObject:
			f.position = afterComma
		case c == '{' && f.position != afterObject:
			return f.object()
		default:
			return line{}, f.unexpected(c)
		}
	}
}

func (f *jsonFrames) line() int { return f.lines.count + 1 }

func (f *jsonFrames) readByte() (byte, error) {
	c, err := f.lines.input.ReadByte()
	if c == '\r' || c == '\n' && f.last != '\r' {
		f.lines.count++
	}
	f.last = c
	return c, err
}

func (f *jsonFrames) unexpected(c byte) error {
	rest, _ := f.lines.input.Peek(20) // only to show the place
	found, _, _ := strings.Cut(string([]byte{c})+string(rest), "\n")
	if f.position == afterComma && c == ']' {
		return errorAt(f.line(), "broken JSON: a comma follows the last object of the array")
	}
	if f.position == afterObject {
		return errorAt(f.line(), "broken JSON: %q follows an object, where a comma or ] belongs", found)
	}
	return errorAt(f.line(), "%q is not a JSON object: each row must be one", found)
}

func (f *jsonFrames) object() (line, error) {
	if f.position != outsideArray {
		f.position = afterObject
	}
	start := f.line()
	raw := f.lines.buffer[:0]
	raw = append(raw, '{')
	for n := (nesting{depth: 1}); n.depth > 0; {
		c, err := f.readByte()
		switch {
		case errors.Is(err, io.EOF):
			return line{}, errorAt(start, "broken JSON: the file ends inside the object that starts here")
		case err != nil:
			return line{}, err
		case len(raw) == maxRecord:
			return line{}, errorAt(start, "the object is longer than %d MiB", maxRecord>>20)
		}
		raw = append(raw, c)
		n.add(c)
	}
	l := f.lines.decode(raw, start)
	f.lines.buffer, f.lines.row = raw, []line{l}
	return l, l.fault
}

// nesting counts the braces that are open, outside strings.
type nesting struct {
	depth             int
	inString, escaped bool
}

func (n *nesting) add(c byte) {
	switch {
	case n.escaped:
		n.escaped = false
	case c == '"':
		n.inString = !n.inString
	case n.inString:
		n.escaped = c == '\\'
	case c == '{':
		n.depth++
	case c == '}':
		n.depth--
	}
}

package jsondoc

import (
	"bytes"
	"errors"
	"strconv"
	"unicode"
	"unicode/utf8"

	"github.com/biscuitsql/biscuitsql/internal/value"
)

// ErrMalformed has SQLite's words for a value that is not JSON.
var ErrMalformed = errors.New("malformed JSON")

// maxDepth is SQLite's limit on containers within containers.
const maxDepth = 1000

// Parser reads documents. Each is valid until the next, and may share the value's memory.
type Parser struct {
	// Unusual says that SQLite's functions may not all read the last document as its
	// nodes have it. It has a repeated key, a NUL or bad UTF-8 in a string, a
	// number with very many digits, or a rare form of JSON5.
	Unusual bool

	text      []byte
	at, depth int
	nodes     Document
	unescaped []byte
	// lax says that some JSONB may not pass the strict check that SQLite gives a short blob.
	lax bool
}

// Parse reads a value that is not NULL. Like SQLite it reads a blob as JSONB if it
// looks like that, and otherwise as text.
func (p *Parser) Parse(v value.Value) (Document, error) {
	p.reset()
	switch {
	case v.Type == value.Integer:
		v.Bytes = strconv.AppendInt(nil, v.Int, 10)
	case v.Type == value.Real:
		v.Bytes, p.Unusual = spellReal(v.Float()), true
	case v.Type == value.Blob && looksBinary(v.Bytes):
		_, err := p.binary(v.Bytes)
		if err == nil || !mayAlsoBeText(v.Bytes) {
			p.Unusual = p.Unusual || p.lax && mayAlsoBeText(v.Bytes)
			return p.nodes, err
		}
		p.reset()
		p.Unusual = isDigit(v.Bytes[0])
	}
	p.text, p.at = v.Bytes, 0
	err := p.value()
	if p.skipSpace(); p.at < len(p.text) {
		err = ErrMalformed
	}
	return p.nodes, err
}

func (p *Parser) reset() {
	*p = Parser{nodes: p.nodes[:0], unescaped: p.unescaped[:0]}
}

// peek returns 0 at the end.
func (p *Parser) peek() byte {
	if p.at < len(p.text) {
		return p.text[p.at]
	}
	return 0
}

func (p *Parser) take(c byte) bool {
	if p.peek() != c {
		return false
	}
	p.at++
	return true
}

func (p *Parser) takeAll(test func(byte) bool) (n int) {
	for ; test(p.peek()); n++ {
		p.at++
	}
	return n
}

func (p *Parser) takeExactly(word string) bool {
	found := bytes.HasPrefix(p.text[p.at:], []byte(word))
	if found {
		p.at += len(word)
	}
	return found
}

// takeWord takes a lower-case word in any case.
func (p *Parser) takeWord(word string) bool {
	if len(p.text)-p.at < len(word) {
		return false
	}
	for i := range len(word) {
		if c := p.text[p.at+i]; c != word[i] && (word[i] < 'a' || c|0x20 != word[i]) {
			return false
		}
	}
	p.at += len(word)
	return true
}

// skipSpace passes over comments too.
func (p *Parser) skipSpace() {
	for {
		switch c := p.peek(); {
		case c == ' ', '\t' <= c && c <= '\r':
			p.at++
		case c == '/' && p.skipComment():
		case c >= utf8.RuneSelf && p.skipWideSpace():
		default:
			return
		}
	}
}

func (p *Parser) skipComment() bool {
	rest, size := p.text[p.at:], 0
	switch {
	case bytes.HasPrefix(rest, []byte("//")):
		size = bytes.IndexAny(rest, "\n\r\u2028\u2029")
		if size < 0 {
			size = len(rest)
		}
	case bytes.HasPrefix(rest, []byte("/*")):
		if inside, _, closed := bytes.Cut(rest[2:], []byte("*/")); closed {
			size = len(inside) + len("/**/")
		}
	}
	p.Unusual = p.Unusual || !isPlainText(rest[:size])
	p.at += size
	return size > 0
}

func (p *Parser) skipWideSpace() bool {
	r, size := utf8.DecodeRune(p.text[p.at:])
	if r != '\ufeff' && !unicode.Is(unicode.Z, r) {
		return false
	}
	p.at += size
	return true
}

func (p *Parser) add(kind Kind, text []byte) error {
	p.nodes = append(p.nodes, Node{Kind: kind, Text: text, End: len(p.nodes) + 1})
	return nil
}

func (p *Parser) value() error {
	p.skipSpace()
	switch c := p.peek(); {
	case c == '"', c == '\'':
		text, err := p.quoted()
		return errors.Join(err, p.add(String, text))
	case p.take('['):
		return p.container(Array, func() error { return p.list(']', p.value) })
	case p.take('{'):
		return p.container(Object, func() error { return p.list('}', p.member) })
	case isDigit(c):
	case p.takeExactly("true"):
		return p.add(True, nil)
	case p.takeExactly("false"):
		return p.add(False, nil)
	case p.takeExactly("null"), p.takeWord("nan"), p.takeWord("qnan"), p.takeWord("snan"):
		return p.add(Null, nil)
	}
	return p.number()
}

// container adds a node, and has fill add those inside it.
func (p *Parser) container(kind Kind, fill func() error) error {
	if p.depth == maxDepth {
		return ErrMalformed
	}
	place := len(p.nodes)
	p.nodes = append(p.nodes, Node{Kind: kind})
	p.depth++
	if err := fill(); err != nil {
		return err
	}
	p.depth--
	p.nodes[place].End = len(p.nodes)
	if kind == Object && p.nodes.markReplaced(place) {
		p.Unusual = true
	}
	return nil
}

// list reads items up to a closing bracket. The last may have a comma too.
func (p *Parser) list(closing byte, item func() error) error {
	for {
		p.skipSpace()
		if p.take(closing) {
			return nil
		}
		if err := item(); err != nil {
			return err
		}
		p.skipSpace()
		if !p.take(',') && p.peek() != closing {
			return ErrMalformed
		}
	}
}

func (p *Parser) member() error {
	key, err := p.key()
	p.skipSpace()
	if err != nil || !p.take(':') {
		return ErrMalformed
	}
	place := len(p.nodes)
	if err := p.value(); err != nil {
		return err
	}
	p.nodes[place].Key = key
	return nil
}

// markReplaced reports whether an object repeats a key.
func (d Document) markReplaced(object int) (repeats bool) {
	const fewNodes = 32 // For these, comparing each pair is quicker than a map.
	var last map[string]int
	if d[object].End-object > fewNodes {
		last = map[string]int{}
		for i := range d.Children(object) {
			last[string(d[i].Key)] = i
		}
	}
	for i := range d.Children(object) {
		if last != nil {
			d[i].Replaced = last[string(d[i].Key)] != i
		}
		for later := d[i].End; last == nil && later < d[object].End; later = d[later].End {
			d[i].Replaced = d[i].Replaced || bytes.Equal(d[i].Key, d[later].Key)
		}
		repeats = repeats || d[i].Replaced
	}
	return repeats
}

package jsondoc

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

func isPlainText(text []byte) bool { return bytes.IndexByte(text, 0) < 0 && utf8.Valid(text) }

// quoted reads a string in either kind of quotes.
func (p *Parser) quoted() ([]byte, error) {
	quote, start := p.peek(), p.at+1
	for i := start; i < len(p.text) && p.text[i] != 0; i++ {
		switch p.text[i] {
		case '\\':
			i++
		case quote:
			p.at = i + 1
			return p.unescape(p.text[start:i])
		}
	}
	return nil, ErrMalformed
}

// key reads a member's name, which in JSON5 needs no quotes.
func (p *Parser) key() ([]byte, error) {
	if c := p.peek(); c == '"' || c == '\'' {
		return p.quoted()
	}
	start, end := p.at, p.at
	for isWordByte(p.peek()) || bytes.HasPrefix(p.text[p.at:], []byte(`\u`)) || p.peek() >= utf8.RuneSelf && !p.skipWideSpace() {
		p.at++
		end = p.at
	}
	word := p.text[start:end]
	if len(word) == 0 || isDigit(word[0]) {
		return nil, ErrMalformed
	}
	p.Unusual = p.Unusual || mayStartValue(word)
	return p.unescape(word)
}

func isWordByte(c byte) bool {
	return c == '_' || c == '$' || isDigit(c) || 'a' <= c|0x20 && c|0x20 <= 'z'
}

var literals = []string{"true", "false", "null", "inf", "infinity", "nan", "qnan", "snan"}

// mayStartValue finds the bare keys, such as null_count, that SQLite takes for a value.
func mayStartValue(word []byte) bool {
	if end := bytes.IndexFunc(word, func(r rune) bool { return r == '_' || r == '$' || r == '\\' || r >= utf8.RuneSelf }); end >= 0 {
		word = word[:end]
	}
	return slices.ContainsFunc(literals, func(literal string) bool { return bytes.EqualFold(word, []byte(literal)) })
}

// unescape returns the text itself if it has no escape.
func (p *Parser) unescape(text []byte) (plain []byte, err error) {
	if bytes.IndexByte(text, '\\') >= 0 {
		start := len(p.unescaped)
		for escaped := true; escaped && err == nil; {
			plain, text, escaped = bytes.Cut(text, []byte(`\`))
			p.unescaped = append(p.unescaped, plain...)
			if escaped {
				text, err = p.escape(text)
			}
		}
		text = p.unescaped[start:]
	}
	p.Unusual = p.Unusual || !isPlainText(text)
	return text, err
}

// escape appends what follows a backslash stands for, and returns the rest.
func (p *Parser) escape(text []byte) (rest []byte, err error) {
	const letters, meanings = `"'\/bfnrtv0`, "\"'\\/\b\f\n\r\t\v\x00"
	r, size := utf8.DecodeRune(text)
	rest = text[size:]
	switch simple := strings.IndexRune(letters, r); {
	case simple >= 0:
		r = rune(meanings[simple])
	case r == 'x':
		r, rest, err = hexDigits(rest, 2)
	case r == 'u':
		r, rest, err = unicodeEscape(rest)
	case r == '\r':
		p.Unusual = true
		return bytes.TrimPrefix(rest, []byte("\n")), nil
	case r == '\n', r == '\u2028', r == '\u2029': // The string goes on in the next line.
		p.Unusual = true
		return rest, nil
	default:
		return nil, ErrMalformed
	}
	p.unescaped = appendRune(p.unescaped, r)
	return rest, err
}

func hexDigits(text []byte, n int) (r rune, rest []byte, err error) {
	if len(text) < n {
		return 0, nil, ErrMalformed
	}
	number, err := strconv.ParseUint(string(text[:n]), 16, 16)
	if err != nil {
		return 0, nil, ErrMalformed
	}
	return rune(number), text[n:], nil
}

// unicodeEscape reads what follows \u, and the second half of a pair.
func unicodeEscape(text []byte) (r rune, rest []byte, err error) {
	r, rest, err = hexDigits(text, 4)
	if second, ok := bytes.CutPrefix(rest, []byte(`\u`)); ok {
		low, after, _ := hexDigits(second, 4) // A bad one fails in its own turn.
		if pair := utf16.DecodeRune(r, low); pair != utf8.RuneError {
			return pair, after, nil
		}
	}
	return r, rest, err
}

// appendRune keeps half of a pair as SQLite does, where package utf8 would replace it.
func appendRune(dst []byte, r rune) []byte {
	if utf16.IsSurrogate(r) {
		return append(dst, 0xe0|byte(r>>12), 0x80|byte(r>>6)&0x3f, 0x80|byte(r)&0x3f)
	}
	return utf8.AppendRune(dst, r)
}

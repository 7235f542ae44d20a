package sql

import "strings"

type tokenKind uint8

const (
	tokenEnd     tokenKind = iota
	tokenWord              // a keyword or a bare name
	tokenQuoted            // "name", `name` or [name]
	tokenString            // 'text'
	tokenLiteral           // a number or a blob
	tokenParam             // ?, ?1, :a, @a, $a
	tokenSymbol            // punctuation or an operator
	tokenIllegal           // SQLite will reject the statement
)

type token struct {
	text  string
	start int
	kind  tokenKind
}

func (t token) end() int { return t.start + len(t.text) }

// is reports whether t is the given symbol or lower-case keyword.
func (t token) is(word string) bool {
	if t.kind == tokenSymbol {
		return t.text == word
	}
	return t.kind == tokenWord && SameName(t.text, word)
}

func (t token) isAny(words ...string) bool {
	for _, word := range words {
		if t.is(word) {
			return true
		}
	}
	return false
}

// isName reports whether t can stand where SQLite's grammar wants a name.
func (t token) isName() bool {
	return t.kind == tokenQuoted || t.kind == tokenString || t.kind == tokenWord && !isReserved(t.text)
}

// value returns the name or string that t spells, without quotes.
func (t token) value() string {
	if t.kind != tokenQuoted && t.kind != tokenString {
		return t.text
	}
	quote, inner := t.text[:1], t.text[1:len(t.text)-1]
	if quote == "[" {
		return inner
	}
	return strings.ReplaceAll(inner, quote+quote, quote)
}

// lexer cuts text where SQLite's tokenizer would.
type lexer struct {
	text   string
	pos    int
	arrays arrayScanner
}

func newLexer(text string) lexer {
	if nul := strings.IndexByte(text, 0); nul >= 0 {
		text = text[:nul] // SQLite reads no further.
	}
	return lexer{text: text}
}

func (l *lexer) next() token {
	l.skipBlanks()
	if l.pos == len(l.text) {
		return token{start: l.pos}
	}
	rest := l.text[l.pos:]
	kind, size := l.arrays.scan(rest)
	t := token{text: rest[:size], start: l.pos, kind: kind}
	l.pos += size
	return t
}

const byteOrderMark = "\xef\xbb\xbf"

func (l *lexer) skipBlanks() {
	for l.pos < len(l.text) {
		rest := l.text[l.pos:]
		switch c := rest[0]; {
		case isSpace(c) && c != '\v': // A vertical tab continues a blank but starts none.
			l.pos += spanOf(rest, 1, isSpace)
		case c == '-' && strings.HasPrefix(rest, "--"):
			l.pos += spanOf(rest, 2, func(c byte) bool { return c != '\n' })
		case c == '/' && len(rest) > 2 && rest[1] == '*':
			l.pos += blockCommentSize(rest)
		case c == byteOrderMark[0] && strings.HasPrefix(rest, byteOrderMark):
			l.pos += len(byteOrderMark)
		default:
			return
		}
	}
}

func blockCommentSize(s string) int {
	if end := strings.Index(s[2:], "*/"); end >= 0 {
		return end + 4
	}
	return len(s)
}

func scanToken(s string) (tokenKind, int) {
	switch c := s[0]; {
	case c == '\'':
		return scanQuoted(s, tokenString)
	case c == '"' || c == '`':
		return scanQuoted(s, tokenQuoted)
	case c == '[':
		return scanUntil(s, 1, ']', tokenQuoted)
	case c|0x20 == 'x' && len(s) > 1 && s[1] == '\'':
		return scanUntil(s, 2, '\'', tokenLiteral)
	case isDigit(c) || c == '.' && len(s) > 1 && isDigit(s[1]):
		return tokenLiteral, numberSize(s)
	case c == '?':
		return tokenParam, spanOf(s, 1, isDigit)
	case c == ':' || c == '@' || c == '$' || c == '#':
		return scanNamedParam(s)
	case isNameByte(c):
		return tokenWord, spanOf(s, 1, isNameByte)
	}
	return scanSymbol(s)
}

func scanQuoted(s string, kind tokenKind) (tokenKind, int) {
	for end := 0; ; {
		got, size := scanUntil(s, end+1, s[0], kind)
		if got != kind || size == len(s) || s[size] != s[0] {
			return got, size
		}
		end = size // A doubled quote stands for itself.
	}
}

func scanUntil(s string, from int, closer byte, kind tokenKind) (tokenKind, int) {
	if i := strings.IndexByte(s[from:], closer); i >= 0 {
		return kind, from + i + 1
	}
	return tokenIllegal, len(s)
}

// numberSize takes in trailing letters, as SQLite does before it rejects them.
func numberSize(s string) int {
	if len(s) > 1 && s[0] == '0' && s[1]|0x20 == 'x' {
		return spanOf(s, 2, isNameByte)
	}
	digits := func(c byte) bool { return isDigit(c) || c == '_' }
	i := spanOf(s, 0, digits)
	if i < len(s) && s[i] == '.' {
		i = spanOf(s, i+1, digits)
	}
	if i+2 < len(s) && s[i]|0x20 == 'e' && (s[i+1] == '+' || s[i+1] == '-') && isDigit(s[i+2]) {
		i += 2
	}
	return spanOf(s, i, isNameByte)
}

// scanNamedParam also reads Tcl's forms, $a::b and $a(b).
func scanNamedParam(s string) (tokenKind, int) {
	kind, i := tokenIllegal, 1
	for i < len(s) {
		switch {
		case isNameByte(s[i]):
			kind, i = tokenParam, i+1
		case strings.HasPrefix(s[i:], "::"):
			i += 2
		case s[i] == '(' && kind == tokenParam:
			i = spanOf(s, i, func(c byte) bool { return c != ')' && !isSpace(c) })
			if i < len(s) && s[i] == ')' {
				return kind, i + 1
			}
			return tokenIllegal, i
		default:
			return kind, i
		}
	}
	return kind, i
}

func scanSymbol(s string) (tokenKind, int) {
	if strings.IndexByte("(),;+*/%&~.", s[0]) >= 0 {
		return tokenSymbol, 1
	}
	for _, symbol := range [...]string{"->>", "->", "||", "<<", ">>", "<=", ">=", "<>", "!=", "==", "-", "|", "<", ">", "="} {
		if strings.HasPrefix(s, symbol) {
			return tokenSymbol, len(symbol)
		}
	}
	return tokenIllegal, 1
}

func spanOf(s string, from int, in func(byte) bool) int {
	for from < len(s) && in(s[from]) {
		from++
	}
	return from
}

func isSpace(c byte) bool { return c == ' ' || '\t' <= c && c <= '\r' }
func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isNameByte(c byte) bool {
	return 'a' <= c|0x20 && c|0x20 <= 'z' || isDigit(c) || c == '_' || c == '$' || c >= 0x80
}

package sql

import "iter"

// A Token is a word, literal, parameter or symbol of a statement.
type Token struct{ t token }

// Tokens cuts text where SQLite would, and leaves out spaces and comments.
// A quote that is never closed makes one token of all that follows it.
func Tokens(text string) iter.Seq[Token] {
	return func(yield func(Token) bool) {
		lex := newLexer(text)
		for t := lex.next(); t.kind != tokenEnd; t = lex.next() {
			if !yield(Token{t}) {
				return
			}
		}
	}
}

// Text returns the token as it was written.
func (t Token) Text() string { return t.t.text }

// Value returns the name or string that the token spells, without quotes.
func (t Token) Value() string { return t.t.value() }

// Start returns the offset of the token's first byte.
func (t Token) Start() int { return t.t.start }

// End returns the offset after the token's last byte.
func (t Token) End() int { return t.t.end() }

// Is reports whether the token is one of the given symbols or keywords.
func (t Token) Is(words ...string) bool { return t.t.isAny(words...) }

// IsName reports whether the token is a bare word or a quoted name.
func (t Token) IsName() bool { return t.t.kind == tokenWord || t.t.kind == tokenQuoted }

// IsString reports whether the token is a string literal.
func (t Token) IsString() bool { return t.t.kind == tokenString }

// IsParam reports whether the token is a parameter, such as ?1 or :name.
func (t Token) IsParam() bool { return t.t.kind == tokenParam }

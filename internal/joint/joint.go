// Package joint tells what a pattern on joined text, such as first || ' ' || last,
// requires of each piece.
//
// Text that matches has the pattern's longest literal. That lies within one piece,
// or else it ends one piece, fills any number, and starts the next. So '%n Sm%' needs
//
//	first LIKE '%n Sm%' OR last LIKE '%n Sm%' OR first LIKE '%n' AND last LIKE 'Sm%'
//
// The result may pass more rows than the pattern does, and never fewer.
package joint

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Piece is one of the texts that are joined.
type Piece struct {
	// Known says that the piece is a constant, which Text then holds.
	Known bool
	Text  string
	// DropsNext says that when the piece is NULL, the separator after it is left out.
	DropsNext bool
}

// Fragment is a pattern that one piece must match. It has no escape.
type Fragment struct {
	Piece   int
	Pattern string
}

// Way is one way for the pieces to match: they match all of its fragments. So one
// with no fragments passes every row.
type Way []Fragment

// maxWays bounds the searches for one pattern. A shorter literal has fewer ways.
const maxWays = 64

// Ways lists every way for the joined pieces to match a pattern.
func Ways(pattern Pattern, pieces []Piece) []Way {
	literal := pattern.longestLiteral()
	for _, piece := range pieces {
		if piece.Known && !pattern.canAlign(piece.Text) {
			literal = nil
		}
	}
	for ; len(literal) > 0; literal = literal[:len(literal)*3/4] {
		a := aligner{pattern: pattern, pieces: pieces}
		for first := range pieces {
			a.start(first, literal)
		}
		if len(a.ways) <= maxWays {
			return a.ways
		}
	}
	return []Way{{}}
}

// aligner lays a literal over the pieces in every way that fits.
type aligner struct {
	pattern Pattern
	pieces  []Piece
	ways    []Way
}

// start finds the ways in which the literal starts in a piece.
func (a *aligner) start(i int, literal []rune) {
	if a.pieces[i].Known {
		text := []rune(a.pieces[i].Text)
		for offset := range text {
			a.overText(nil, i, text[offset:], literal)
		}
		return
	}
	many := a.pattern.many()
	a.add(Way{a.fragment(i, many, literal, many)})
	for n := 1; n < len(literal); n++ {
		a.proceed(Way{a.fragment(i, many, literal[:n], "")}, i+1, literal[n:])
	}
}

// proceed finds the ways in which the rest of the literal is at the start of a piece.
func (a *aligner) proceed(way Way, i int, rest []rune) {
	switch {
	case i >= len(a.pieces), len(a.ways) > maxWays:
		return
	case a.pieces[i].Known:
		a.overText(way, i, []rune(a.pieces[i].Text), rest)
	default:
		a.add(way.and(a.fragment(i, "", rest, a.pattern.many())))
		a.proceed(way, i+1, rest) // It is empty.
		for n := 1; n < len(rest); n++ {
			a.proceed(way.and(a.fragment(i, "", rest[:n], "")), i+1, rest[n:])
		}
	}
	if a.pieces[i].DropsNext {
		a.proceed(way, i+2, rest)
	}
}

// overText lays the literal over the end of a known piece.
func (a *aligner) overText(way Way, i int, text, literal []rune) {
	for n := range min(len(text), len(literal)) {
		if !a.mayEqual(literal[n], text[n]) {
			return
		}
	}
	if len(literal) <= len(text) {
		a.add(way)
	} else {
		a.proceed(way, i+1, literal[len(text):])
	}
}

// mayEqual errs toward yes, so that it holds for every syntax and locale.
func (a *aligner) mayEqual(x, y rune) bool {
	switch {
	case max(x, y) < utf8.RuneSelf:
		return unicode.ToLower(x) == unicode.ToLower(y)
	case min(x, y) < utf8.RuneSelf:
		return a.pattern.Syntax == ILike && unicode.IsLetter(min(x, y)) // as k and the sign for kelvin
	}
	return true
}

func (a *aligner) add(way Way) { a.ways = append(a.ways, way) }

func (a *aligner) fragment(piece int, before string, literal []rune, after string) Fragment {
	text := string(literal)
	if a.pattern.Syntax != Glob {
		text = strings.ReplaceAll(text, "%", "_") // A wildcard for one character spares an escape.
	}
	return Fragment{piece, before + text + after}
}

func (w Way) and(f Fragment) Way { return append(w[:len(w):len(w)], f) }

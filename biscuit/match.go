package biscuit

import (
	"bytes"
	"unicode/utf8"
)

// Match reports whether text matches the pattern. It needs no index.
func (p *Pattern) Match(text []byte) bool {
	if p.rule != nil {
		return p.matchRule(text) != p.negated
	}
	return p.matchChars(untilNUL(text)) != p.negated
}

// place is a position in folded text: a byte offset, and what is left of the
// character before it if that folded to several.
type place struct {
	offset  int
	pending [2]rune
}

func (at place) atEnd(text []byte) bool { return at.offset == len(text) && at.pending[0] == 0 }

// matchChars is the matcher for any pattern and any text. Taking each part at
// its leftmost place never loses a match, so nothing backtracks.
func (p *Pattern) matchChars(text []byte) bool {
	if p.never {
		return false
	}
	at, ok := p.matchPart(p.parts[0], text, place{})
	last := len(p.parts) - 1
	if last == 0 {
		return ok && at.atEnd(text)
	}
	for i := 1; ok && i < last; i++ {
		at, ok = p.findPart(p.parts[i], text, at, len(text), false)
	}
	return ok && (len(p.parts[last]) == 0 || p.matchEnd(text, at))
}

// matchEnd reports whether the text after a place ends with the last part, which
// is not empty. Each atom takes at most one character, so it reads no more.
func (p *Pattern) matchEnd(text []byte, from place) bool {
	part, start := p.parts[len(p.parts)-1], len(text)
	for i := 0; i < len(part) && start > from.offset; i++ {
		start = charStart(text, start-1, from.offset)
	}
	if start > from.offset {
		from = place{offset: start}
	}
	_, ok := p.findPart(part, text, from, len(text), true)
	return ok
}

// findPart returns the end of the first match of a non-empty part that starts in
// a character before limit. If there is none, it returns how far it has looked.
func (p *Pattern) findPart(part []atom, text []byte, from place, limit int, toEnd bool) (place, bool) {
	first := part[0]
	// An ASCII byte is never part of another character, and only ILIKE folds others to it.
	skips := first.kind == literalAtom && first.char < utf8.RuneSelf && p.syntax != ILike
	for from.offset < limit || from.pending[0] != 0 {
		if skips {
			from.offset += p.skipTo(byte(first.char), text[from.offset:limit])
			if from.offset == limit {
				break
			}
		}
		start := from
		if c := p.nextChar(text, &from); first.kind == literalAtom && c != first.char {
			continue
		}
		if end, ok := p.matchPart(part, text, start); ok && (!toEnd || end.atEnd(text)) {
			return end, true
		}
	}
	return from, false
}

// skipTo returns the offset of the first byte that matches c, or the length of text.
func (p *Pattern) skipTo(c byte, text []byte) int {
	const stride = 256 // bounds the look for one case while the other is near
	for from := 0; from < len(text); from += stride {
		window := text[from:min(from+stride, len(text))]
		at := bytes.IndexByte(window, c)
		if at >= 0 {
			window = window[:at]
		}
		if p.syntax == Like && 'a' <= c && c <= 'z' {
			if upper := bytes.IndexByte(window, c-'a'+'A'); upper >= 0 {
				at = upper
			}
		}
		if at >= 0 {
			return from + at
		}
	}
	return len(text)
}

func (p *Pattern) matchPart(part []atom, text []byte, at place) (place, bool) {
	for _, a := range part {
		if at.atEnd(text) || a.kind == holeAtom && at.pending[0] != 0 {
			return at, false
		}
		c := p.nextChar(text, &at)
		switch {
		case a.kind == holeAtom:
			at.pending = [2]rune{}
		case a.kind == literalAtom && c != a.char, a.kind == setAtom && !p.sets[a.char].has(c):
			return at, false
		}
	}
	return at, true
}

func (p *Pattern) nextChar(text []byte, at *place) rune {
	if c := at.pending[0]; c != 0 {
		at.pending = [2]rune{at.pending[1]}
		return c
	}
	c, size := rune(text[at.offset]), 1
	if c >= utf8.RuneSelf {
		c, size = decode(text[at.offset:])
	}
	at.offset += size
	switch p.syntax {
	case Like:
		return lowerASCII(c)
	case ILike:
		folded := p.fold(c)
		at.pending = [2]rune{folded[1], folded[2]}
		return folded[0]
	}
	return c
}

package biscuit

import (
	"encoding/binary"
	"sync/atomic"
	"unicode/utf8"

	"golang.org/x/text/cases"
)

// folding is what one character folds to: up to three characters, then zeros.
type folding [3]rune

// chars returns the characters, of which there is at least one.
func (f *folding) chars() []rune {
	n := 1
	for n < len(f) && f[n] != 0 {
		n++
	}
	return f[:n]
}

const (
	dottedI  = 'İ'
	dotlessI = 'ı'
	// No character from here up has a case.
	firstUncased = 0x20000
)

// foldPages caches x/text's answers, 256 characters at a time.
var foldPages [firstUncased >> 8]atomic.Pointer[[256]folding]

// fold applies full Unicode case folding, with İ folded to plain i.
func fold(r rune) folding {
	if uint32(r) < utf8.RuneSelf {
		return folding{lowerASCII(r)}
	}
	if uint32(r) >= firstUncased {
		return folding{r}
	}
	page := foldPages[r>>8].Load()
	if page == nil {
		page = newFoldPage(r &^ 0xff)
		foldPages[r>>8].Store(page)
	}
	return page[r&0xff]
}

func newFoldPage(first rune) *[256]folding {
	var page [256]folding
	caser := cases.Fold()
	for i := range page {
		r := first + rune(i)
		folded := caser.String(string(r))
		switch {
		case r == dottedI:
			folded = "i"
		case caser.String(folded) == string(r):
			// x/text swaps the two cases of Cherokee; Unicode folds both to the first.
			folded = min(folded, string(r))
		}
		copy(page[i][:], []rune(folded))
	}
	return &page
}

// foldKey is the folding under which the index files characters. It joins ı
// with i, so that one index serves Turkish and other locales alike.
func foldKey(r rune) folding {
	if r == dotlessI {
		return folding{'i'}
	}
	return fold(r)
}

func lowerASCII(r rune) rune {
	if 'A' <= r && r <= 'Z' {
		return r | 0x20
	}
	return r
}

// decode reads the first character of text as SQLite does: a stray
// continuation byte is a character, a lead byte takes all the continuation
// bytes after it, and overlong ASCII and surrogates become U+FFFD.
func decode(text []byte) (r rune, size int) {
	lead := text[0]
	if lead < 0xc0 {
		return rune(lead), 1
	}
	c := uint32(lead & 0x1f)
	for mask := byte(0x20); lead&mask != 0; mask >>= 1 {
		c &^= uint32(mask >> 1)
	}
	for size = 1; size < len(text) && text[size]&0xc0 == 0x80; size++ {
		c = c<<6 + uint32(text[size]&0x3f)
	}
	if c < 0x80 || c&0xfffff800 == 0xd800 {
		return utf8.RuneError, size
	}
	return rune(c), size
}

// charStart backs up from an offset to the start of a character, but not past
// floor. It may pass stray continuation bytes, which are characters too.
func charStart(text []byte, offset, floor int) int {
	for offset > floor && offset < len(text) && !utf8.RuneStart(text[offset]) {
		offset--
	}
	return offset
}

// textClass says which short cuts are safe for a value. Each class allows
// fewer than the one before.
type textClass uint8

const (
	classASCII  textClass = iota
	classStable           // valid UTF-8, and folding changes only its ASCII letters
	classCased            // folding changes other characters, one for one
	classOdd              // invalid UTF-8, or folding changes its length or yields ASCII
)

func classOfRune(r rune) textClass {
	if uint32(r) < utf8.RuneSelf {
		return classASCII
	}
	switch f := foldKey(r); {
	case f[1] != 0 || f[0] < utf8.RuneSelf || !utf8.ValidRune(r):
		return classOdd
	case f[0] != r:
		return classCased
	}
	return classStable
}

func classOf(text []byte) textClass {
	class := classASCII
	for i := 0; i < len(text); {
		if i+8 <= len(text) && binary.LittleEndian.Uint64(text[i:])&0x8080808080808080 == 0 {
			i += 8
			continue
		}
		if text[i] < utf8.RuneSelf {
			i++
			continue
		}
		r, size := utf8.DecodeRune(text[i:])
		if size == 1 {
			return classOdd
		}
		class = max(class, classOfRune(r))
		i += size
	}
	return class
}

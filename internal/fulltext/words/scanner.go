// Package words cuts text into words, and turns each word into the terms under which
// it is indexed and looked up.
//
// Whoever changes what either gives must raise revision, in version.go.
package words

import (
	"unicode"
	"unicode/utf8"
)

// Scanner yields the words of a text, which are its runs of letters and digits.
//
// Chinese, Japanese and Korean put no space between words, or between a word and its
// endings. So each of their characters is a word here, and a longer one is a phrase.
type Scanner struct {
	// Start and End are the current word's offsets in the text.
	Start, End int
	// Position counts words from zero. It skips one where something separates two
	// such characters, so that they do not pass for one word.
	Position uint32

	text     []byte
	previous class
}

// Scan returns a Scanner that stands before the first word.
func Scan(text []byte) Scanner { return Scanner{text: text} }

// Word returns the current word as it is written.
func (s *Scanner) Word() []byte { return s.text[s.Start:s.End] }

// Next moves to the next word, and reports whether there is one.
func (s *Scanner) Next() bool {
	start, kind, size := s.nextStart()
	if size == 0 {
		return false
	}
	switch {
	case s.previous == separator:
	case s.previous == ideograph && kind == ideograph && start > s.End:
		s.Position += 2
	default:
		s.Position++
	}
	s.Start, s.End, s.previous = start, s.endOf(kind, start+size), kind
	return true
}

// nextStart returns a size of zero at the end of the text.
func (s *Scanner) nextStart() (at int, kind class, size int) {
	for at = s.End; at < len(s.text); at += size {
		c := s.text[at]
		if isAlphanumeric(c) {
			return at, letter, 1
		}
		size = 1
		if c >= utf8.RuneSelf {
			kind, size = classify(s.text[at:])
			if kind == letter || kind == ideograph {
				return at, kind, size
			}
		}
	}
	return at, separator, 0
}

func (s *Scanner) endOf(word class, at int) int {
	text := s.text
	for {
		for word == letter && at < len(text) && isAlphanumeric(text[at]) {
			at++
		}
		if at == len(text) || text[at] < utf8.RuneSelf {
			return at
		}
		kind, size := classify(text[at:])
		if kind != mark && (kind != letter || word != letter) {
			return at
		}
		at += size
	}
}

type class uint8

const (
	separator class = iota
	letter
	ideograph // or a character of kana or Hangul
	mark      // belongs to the character before it
)

func isAlphanumeric(c byte) bool { return (c|0x20)-'a' < 26 || c-'0' < 10 }

// classify reads a character that is not ASCII. Invalid UTF-8 separates words.
func classify(text []byte) (class, int) {
	const firstJamo = 0x1100 // Nothing of Chinese, Japanese or Korean comes before it.
	r, size := utf8.DecodeRune(text)
	switch {
	case r >= firstJamo && endsSyllable(r):
		return mark, size
	case unicode.IsLetter(r), unicode.IsNumber(r), unicode.Is(unicode.Co, r):
		if r >= firstJamo && isIdeograph(r) {
			return ideograph, size
		}
		return letter, size
	case unicode.IsMark(r):
		return mark, size
	}
	return separator, size
}

// endsSyllable is true of the letters that normalization joins to the one before: the
// vowels and finals of decomposed Hangul, and the voicing marks of half-width kana.
func endsSyllable(r rune) bool { return 0x1160 <= r && r <= 0x11ff || r == 'ﾞ' || r == 'ﾟ' }

func isIdeograph(r rune) bool {
	return unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul) || r == 'ー' || r == 'ｰ' || r == '〆'
}

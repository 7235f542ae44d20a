package words

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// IsASCII reports whether a word needs no more folding than that of A to Z.
func IsASCII[T string | []byte](word T) bool {
	for i := range len(word) {
		if word[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// lower returns a word as a stemmer expects it: composed, in lower case, and with the
// accents of its spelling.
func (l *Language) lower(word string) string {
	if IsASCII(word) && !l.hasDotlessI {
		return strings.ToLower(word)
	}
	form := norm.NFC
	if strings.ContainsFunc(word, isWidthForm) {
		form = norm.NFKC
	}
	return strings.Map(l.lowerRune, form.String(word))
}

// isWidthForm is true of full-width Latin and half-width kana.
func isWidthForm(r rune) bool { return 0xff00 <= r && r <= 0xffef }

func (l *Language) lowerRune(r rune) rune {
	switch {
	case isOptionalMark(r):
		return -1
	case r == 'ı', r == 'I' && l.hasDotlessI:
		return 'ı'
	}
	return unicode.ToLower(unicode.ToUpper(r)) // A final sigma has the capital of the other.
}

// isOptionalMark is true of the marks that people leave out as they type: accents that
// compose with no letter, the vowel points of Hebrew and Arabic, and variation selectors.
func isOptionalMark(r rune) bool {
	isPoint := 0x591 <= r && r <= 0x5c7 || 0x64b <= r && r <= 0x65f
	return 0x300 <= r && r <= 0x36f || isPoint && unicode.IsMark(r) || r >= 0xfe00 && unicode.Is(unicode.Variation_Selector, r)
}

// unaccent takes the accents from the Latin letters of a word in lower case, as FTS5
// does. A language that stems also spells out the letters that have none to take.
func (l *Language) unaccent(word string) string {
	if IsASCII(word) {
		return word
	}
	var bare strings.Builder
	for i, r := range word {
		parts := norm.NFD.PropertiesString(word[i:]).Decomposition()
		switch spelled := spellOut(r); {
		case len(parts) > 0 && parts[0] < utf8.RuneSelf:
			bare.WriteByte(parts[0])
		case spelled != "" && l.Stems():
			bare.WriteString(spelled)
		default:
			bare.WriteRune(r)
		}
	}
	return bare.String()
}

func spellOut(r rune) string {
	switch r {
	case 'ß':
		return "ss"
	case 'æ':
		return "ae"
	case 'œ':
		return "oe"
	case 'ø':
		return "o"
	case 'ı':
		return "i"
	case 'ё':
		return "е"
	}
	return ""
}

package pattern

import (
	"bytes"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Letters that Unicode does not decompose, but that people type without their
// stroke or as two letters.
var plainLetters = strings.NewReplacer("ø", "o", "Ø", "O", "ł", "l", "Ł", "L", "đ", "d", "Đ", "D", "ħ", "h", "Ħ", "H",
	"ŧ", "t", "Ŧ", "T", "ı", "i", "æ", "ae", "Æ", "AE", "œ", "oe", "Œ", "OE", "ß", "ss", "ẞ", "SS")

// unaccent drops the diacritics of Latin, Greek and Cyrillic. The marks of other
// scripts stay, since those are vowels or change the letter.
func unaccent(text []byte) []byte {
	if !slices.ContainsFunc(text, func(c byte) bool { return c >= utf8.RuneSelf }) {
		return text
	}
	bare := bytes.Map(func(r rune) rune {
		if 0x300 <= r && r <= 0x36f {
			return -1
		}
		return r
	}, norm.NFD.Bytes(text))
	return []byte(plainLetters.Replace(string(norm.NFC.Bytes(bare))))
}

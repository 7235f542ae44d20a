package render

import (
	"strconv"
	"strings"
	"unicode"
)

// Printable spells out the control characters of s, other than line feeds, so
// that stored text can neither break a layout nor command the terminal.
func Printable(s string) string {
	return spellOut(s, func(r rune) string { return strings.Trim(strconv.QuoteRune(r), "'") })
}

// spellOut also replaces bytes that are not UTF-8, which a terminal may take for C1 controls.
func spellOut(s string, spell func(rune) string) string {
	var b strings.Builder
	for _, r := range s {
		if isUnsafe(r) {
			b.WriteString(spell(r))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// isUnsafe includes the characters that reverse the text after them, or start a new line.
func isUnsafe(r rune) bool {
	if r <= unicode.MaxLatin1 {
		return r != '\n' && unicode.IsControl(r)
	}
	return unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// Pointer returns the line of a statement that holds the offset, and a caret below that place.
func Pointer(statement string, offset int) string {
	const before, after = 50, 24 // characters, so that the line fits 80 columns
	left := statement[strings.LastIndexByte(statement[:offset], '\n')+1 : offset]
	right, _, _ := strings.Cut(statement[offset:], "\n")
	tidy := func(s string) []rune { return []rune(Printable(strings.ReplaceAll(s, "\t", " "))) }
	head, tail := tidy(strings.TrimLeft(left, " \t")), tidy(strings.TrimRight(right, " \r"))
	if len(head) > before {
		head = append([]rune(ellipsis), head[len(head)-before:]...)
	}
	if room := before + after - len(head); len(tail) > room {
		tail = append(tail[:room], []rune(ellipsis)...)
	}
	return "  " + string(head) + string(tail) + "\n  " + strings.Repeat(" ", widthOf(string(head))) + "^"
}

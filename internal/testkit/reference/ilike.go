// Package reference is ILIKE and the measures of typos written as plainly as
// possible, sharing no code with the engine, for tests to hold the engine against.
package reference

import (
	"strings"

	"golang.org/x/text/cases"
)

type char struct {
	r     rune
	first bool // it begins a stored character
}

func fold(r rune, turkish bool) []rune {
	switch {
	case r == 'İ':
		return []rune{'i'}
	case r == 'I' && turkish:
		return []rune{'ı'}
	}
	return []rune(cases.Fold().String(string(r)))
}

// ILike matches valid UTF-8 by backtracking. An escape of zero means none.
func ILike(text, pattern string, escape rune, turkish bool) bool {
	text, _, _ = strings.Cut(text, "\x00")
	pattern, _, _ = strings.Cut(pattern, "\x00")
	var chars []char
	for _, stored := range text {
		for i, r := range fold(stored, turkish) {
			chars = append(chars, char{r, i == 0})
		}
	}
	return match(chars, []rune(pattern), escape, turkish)
}

func match(text []char, pattern []rune, escape rune, turkish bool) bool {
	if len(pattern) == 0 {
		return len(text) == 0
	}
	c, pattern := pattern[0], pattern[1:]
	switch c {
	case escape:
		if len(pattern) == 0 {
			return false
		}
		c, pattern = pattern[0], pattern[1:]
	case '%':
		for skip := range len(text) + 1 {
			if match(text[skip:], pattern, escape, turkish) {
				return true
			}
		}
		return false
	case '_':
		size := 1
		for size < len(text) && !text[size].first {
			size++
		}
		return len(text) > 0 && text[0].first && match(text[size:], pattern, escape, turkish)
	}
	for _, r := range fold(c, turkish) {
		if len(text) == 0 || text[0].r != r {
			return false
		}
		text = text[1:]
	}
	return match(text, pattern, escape, turkish)
}

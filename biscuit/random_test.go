package biscuit

import (
	"math/rand/v2"
	"strings"
	"testing"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"
)

// Alphabets are small, so that random patterns often match.
var (
	plainLetters = strings.Split("a b c", " ")
	casedLetters = strings.Split("a b A B é É я Я 中 ] -", " ")
	oddLetters   = strings.Split("a s S ß ẞ ſ i I ı İ k \u212a ﬃ f ΐ ι % _ \\", " ")
	brokenBytes  = strings.Split("a B \xc3 \xa9 é © \xe0\x83\xa9 \xed\xa0\x80 \ufffd \xff \x00 \xf8\x88\x80\x80\x80", " ")
	alphabets    = [][]string{plainLetters, casedLetters, oddLetters, brokenBytes}
)

func randomText(rng *rand.Rand, alphabet []string, most int) string {
	var text strings.Builder
	for range rng.IntN(most + 1) {
		text.WriteString(alphabet[rng.IntN(len(alphabet))])
	}
	return text.String()
}

func randomPattern(rng *rand.Rand, alphabet []string, syntax Syntax) (string, Options) {
	options := Options{Syntax: syntax}
	wild := []string{"%", "%", "_"}
	switch {
	case syntax == Glob:
		wild = []string{"*", "*", "*", "*", "?", "?", "[a-c]", "[^a]", "[]é]", "[", "[a-]"}
	case rng.IntN(4) == 0:
		options.Escape = []string{`\`, "%", "_", "a", "é"}[rng.IntN(5)]
		wild = append(wild, options.Escape)
	}
	if syntax == ILike && rng.IntN(3) == 0 {
		options.Locale = language.Turkish
	}
	var pattern strings.Builder
	for range rng.IntN(6) {
		if rng.IntN(2) == 0 {
			pattern.WriteString(wild[rng.IntN(len(wild))])
		} else {
			pattern.WriteString(randomText(rng, alphabet, 1+rng.IntN(4)))
		}
	}
	return pattern.String(), options
}

func compile(t testing.TB, pattern string, options Options) *Pattern {
	t.Helper()
	p, err := Compile(pattern, options)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// build indexes rows, of which nil ones are NULL.
func build(t testing.TB, rows [][]byte) *Index {
	t.Helper()
	var b Builder
	for _, row := range rows {
		if row == nil {
			b.AddNull()
		} else {
			b.Add(row)
		}
	}
	ix, err := b.Build(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return ix
}

func randomRows(rng *rand.Rand, alphabet []string, n, longest int) [][]byte {
	rows := make([][]byte, n)
	for i := range rows {
		if rng.IntN(50) > 0 {
			rows[i] = append([]byte{}, randomText(rng, alphabet, longest)...)
		}
	}
	return rows
}

// cutPattern makes a pattern of pieces of a row, some of them long, with holes,
// sets, changes of case and a few wrong characters. It often matches, but barely.
func cutPattern(rng *rand.Rand, rows [][]byte, syntax Syntax) (string, Options) {
	options, many, one := Options{Syntax: syntax}, "%", "_"
	if syntax == Glob {
		many, one = "*", "?"
	}
	if syntax == ILike && rng.IntN(4) == 0 {
		options.Locale = language.Turkish
	}
	var chars []string
	for text := untilNUL(rows[rng.IntN(len(rows))]); len(text) > 0; {
		_, size := decode(text)
		chars, text = append(chars, string(text[:size])), text[size:]
	}
	var pattern strings.Builder
	write := func(piece []string) {
		for _, c := range piece {
			switch n := rng.IntN(12 + len(piece)); {
			case n < 2 || c == "%" || c == "_":
				c = one
			case n < 4 && syntax == Glob:
				c = "[^ac]"
			case n < 6 && syntax == ILike:
				c = cases.Upper(language.Und).String(c)
			case n == 6 && rng.IntN(4) == 0:
				c = "a"
			}
			pattern.WriteString(c)
		}
	}
	length := func() int { return min(len(chars), 1+rng.IntN([]int{3, 9, 9, 14, 40, 200}[rng.IntN(6)])) }
	if n := length(); rng.IntN(5) == 0 {
		write(chars[:n])
		chars = chars[n:]
	}
	for range []int{0, 1, 1, 1, 2, 2, 3, 7}[rng.IntN(8)] {
		chars = chars[rng.IntN(1+len(chars))*rng.IntN(3)/2:]
		n := length()
		pattern.WriteString(many)
		write(chars[:n])
		chars = chars[max(0, n-rng.IntN(8)/7):] // Now and then two parts want one character.
	}
	pattern.WriteString(many)
	if rng.IntN(5) == 0 {
		write(chars[len(chars)-length():])
	}
	return pattern.String(), options
}

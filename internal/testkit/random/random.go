// Package random draws texts, regular expressions and misspellings for tests.
package random

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

// Alphabet is the pieces that texts are made of. It is small, so that texts and
// expressions often match.
type Alphabet []string

// Alphabets each stress something else.
var Alphabets = map[string]Alphabet{
	"plain":   strings.Split("a|b|c| ", "|"),
	"ascii":   strings.Split("a|b|c|d|e|f|g|h|k|s|A|B|K|0|1|7|_|-|.|'| |\n", "|"),
	"scripts": strings.Split("a|B|é|É|я|Я|σ|Σ|ς|中|文|क|ि|😀|—| |\n", "|"),
	"folding": strings.Split("a|s|S|ſ|ß|ẞ|k|K|\u212a|i|I|ı|İ|ﬃ|ǅ| ", "|"),
	"broken":  strings.Split("a|B|\xc3|\xa9|é|\xe0\x83\xa9|\xed\xa0\x80|\ufffd|\xff|\x00|\xf0\x9f| ", "|"),
}

func pick(rng *rand.Rand, from []string) string { return from[rng.IntN(len(from))] }

// Text returns up to that many pieces.
func (a Alphabet) Text(rng *rand.Rand, most int) string {
	var text strings.Builder
	for range rng.IntN(most + 1) {
		text.WriteString(pick(rng, a))
	}
	return text.String()
}

// Misspell makes up to that many edits.
func (a Alphabet) Misspell(rng *rand.Rand, text string, most int) string {
	chars := strings.Split(text, "")
	for range rng.IntN(most + 1) {
		i := rng.IntN(len(chars) + 1)
		switch edit := rng.IntN(4); {
		case edit == 0 && i < len(chars):
			chars = slices.Delete(chars, i, i+1)
		case edit == 1 && i < len(chars):
			chars[i] = pick(rng, a)
		case edit == 2 && i+1 < len(chars):
			chars[i], chars[i+1] = chars[i+1], chars[i]
		default:
			chars = slices.Insert(chars, i, pick(rng, a))
		}
	}
	return strings.Join(chars, "")
}

var (
	classes = strings.Fields(`. (?s:.) \d \w \W \s \S [a-c] [^a] [A-Z] [ks] [aя中] \pL \p{Lu} \p{Greek} [^\x00-\x7f] [^\x00-\x{10ffff}]`)
	anchors = strings.Fields(`^ $ \A \z \b \B (?m:^) (?m:$) ()`)
	repeats = strings.Fields(`* + ? *? +? {2} {0,2} {1,3} {2,} {9}`)
)

// Regexp returns a valid expression in Go's syntax.
func (a Alphabet) Regexp(rng *rand.Rand) string {
	flags := pick(rng, []string{"", "", "", "(?i)", "(?i)", "(?m)", "(?s)"})
	start, end := pick(rng, []string{"", "", "", "^"}), pick(rng, []string{"", "", "", "$"})
	return flags + start + a.sequence(rng, 2) + end
}

func (a Alphabet) sequence(rng *rand.Rand, depth int) string {
	var parts strings.Builder
	for range 1 + rng.IntN(3) {
		parts.WriteString(a.part(rng, depth))
	}
	return parts.String()
}

func (a Alphabet) part(rng *rand.Rand, depth int) string {
	switch n := rng.IntN(12); {
	case n < 2 && depth > 0:
		return "(" + a.sequence(rng, depth-1) + "|" + a.sequence(rng, depth-1) + ")"
	case n < 4 && depth > 0:
		return "(?:" + a.part(rng, depth-1) + ")" + pick(rng, repeats)
	case n == 4 && depth > 0:
		return "(?i:" + a.sequence(rng, depth-1) + ")" + pick(rng, []string{"", "?", "+"})
	case n == 5:
		return pick(rng, anchors)
	case n == 6:
		return pick(rng, classes) + pick(rng, repeats)
	case n == 7:
		return pick(rng, classes)
	}
	return regexp.QuoteMeta(strings.ToValidUTF8(a.Text(rng, 3), string(utf8.RuneError)))
}

package corpus

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// A Class is a shape of LIKE pattern. Its cut makes a pattern that matches the
// value, or reports that this value or this draw will not do.
type Class struct {
	Name string
	cut  func(rng *rand.Rand, value []rune) (pattern string, ok bool)
}

// The six classes of pattern.
var (
	Prefix = Class{"prefix", cutPrefix} // abcd%
	Suffix = Class{"suffix", cutSuffix} // %abcde
	Infix  = Class{"infix", cutInfix}   // %abcde%
	Short  = Class{"short", cutShort}   // %ab%
	Holes  = Class{"holes", cutHoles}   // %ab_c_de%
	Parts  = Class{"parts", cutParts}   // %abc%def%

	Classes = []Class{Prefix, Suffix, Infix, Short, Holes, Parts}
)

func (c Class) String() string { return c.Name }

// Draw cuts n patterns from random values. A smaller n gives the first
// patterns of a larger one.
func (c Class) Draw(values []string, n int) ([]string, error) {
	const triesPerPattern = 1000
	rng := Seeded(c.Name)
	var patterns []string
	for range n * triesPerPattern {
		if pattern, ok := c.cut(rng, []rune(Choose(rng, values))); ok {
			patterns = append(patterns, pattern)
		}
		if len(patterns) == n {
			return patterns, nil
		}
	}
	return nil, fmt.Errorf("too few values can give a %s pattern", c)
}

func cutPrefix(_ *rand.Rand, value []rune) (string, bool) {
	text, ok := piece(value, 0, 4)
	return text + "%", ok
}

func cutSuffix(_ *rand.Rand, value []rune) (string, bool) {
	text, ok := piece(value, len(value)-5, 5)
	return "%" + text, ok
}

func cutInfix(rng *rand.Rand, value []rune) (string, bool) {
	text, ok := piece(value, randomStart(rng, value, 5), 5)
	return "%" + text + "%", ok
}

func cutShort(rng *rand.Rand, value []rune) (string, bool) {
	text, ok := piece(value, randomStart(rng, value, 2), 2)
	return "%" + text + "%", ok
}

func cutHoles(rng *rand.Rand, value []rune) (string, bool) {
	text, ok := piece(value, randomStart(rng, value, 7), 7)
	if !ok {
		return "", false
	}
	holed := []rune(text)
	holed[2], holed[4] = '_', '_'
	return "%" + string(holed) + "%", true
}

func cutParts(rng *rand.Rand, value []rune) (string, bool) {
	start := randomStart(rng, value, 6)
	first, ok := piece(value, start, 3)
	if !ok {
		return "", false
	}
	rest := value[start+3:]
	second, ok := piece(rest, randomStart(rng, rest, 3), 3)
	return "%" + first + "%" + second + "%", ok
}

// randomStart returns a start that leaves room for length characters, if any does.
func randomStart(rng *rand.Rand, value []rune, length int) int {
	return rng.IntN(max(1, len(value)-length+1))
}

// piece returns characters of value, unless they are out of range or one is
// special to some engine's LIKE or GLOB.
func piece(value []rune, start, length int) (string, bool) {
	if start < 0 || start+length > len(value) {
		return "", false
	}
	text := string(value[start : start+length])
	return text, !strings.ContainsAny(text, `%_*?[]\`)
}

// AsGlob rewrites a drawn LIKE pattern with GLOB's wildcards.
var AsGlob = strings.NewReplacer("%", "*", "_", "?").Replace

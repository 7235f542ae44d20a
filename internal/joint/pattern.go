package joint

import (
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/cases"
)

// Syntax is the operator that a pattern is for.
type Syntax uint8

// The operators.
const (
	Like Syntax = iota
	ILike
	Glob
)

// Pattern is the right side of LIKE, ILIKE or GLOB.
type Pattern struct {
	Syntax Syntax
	Text   string
	Escape rune // 0 for none
}

// SplitCharacter is a GLOB for text that starts inside a character. Joined to the
// piece before it, such text makes a character that neither piece has.
const SplitCharacter = "[\u0080-\u00bf]*"

// MayMatchSplit reports whether the literal that Ways uses may match such a character.
func (p Pattern) MayMatchSplit() bool {
	return p.Syntax == ILike || slices.ContainsFunc(p.longestLiteral(), func(c rune) bool { return c >= utf8.RuneSelf })
}

func (p Pattern) many() string {
	if p.Syntax == Glob {
		return "*"
	}
	return "%"
}

// longestLiteral returns the longest run of characters that stand for themselves.
func (p Pattern) longestLiteral() (longest []rune) {
	text, _, _ := strings.Cut(p.Text, "\x00") // SQLite reads no further.
	if !utf8.ValidString(text) {
		return nil
	}
	var run []rune
	for rest := []rune(text); len(rest) > 0; {
		c, length, isLiteral := p.next(rest)
		rest = rest[length:]
		if !isLiteral || !p.isOneCharacter(c) {
			run = nil
			continue
		}
		run = append(run, c)
		if len(run) > len(longest) {
			longest = run
		}
	}
	return longest
}

// next reads one element of the pattern.
func (p Pattern) next(rest []rune) (c rune, length int, isLiteral bool) {
	switch c = rest[0]; {
	case p.Syntax == Glob && c == '[':
		return c, setLength(rest), false
	case p.Syntax == Glob:
		return c, 1, c != '*' && c != '?'
	case c == p.Escape && len(rest) > 1:
		return rest[1], 2, true
	}
	return c, 1, c != '%' && c != '_' && c != p.Escape
}

// setLength measures GLOB's [...], whose first member may be a closing bracket.
func setLength(set []rune) int {
	first := 1
	if len(set) > first && set[first] == '^' {
		first++
	}
	for i := first + 1; i < len(set); i++ {
		if set[i] == ']' {
			return i + 1
		}
	}
	return len(set)
}

// isOneCharacter is false for one that ILIKE folds to several, as ß to ss, since a
// joint may lie between those.
func (p Pattern) isOneCharacter(c rune) bool {
	return p.Syntax != ILike || c < utf8.RuneSelf || utf8.RuneCountInString(cases.Fold().String(string(c))) == 1
}

// canAlign reports whether a known piece can be compared a character at a time.
func (p Pattern) canAlign(text string) bool {
	return utf8.ValidString(text) && !strings.ContainsFunc(text, func(c rune) bool { return !p.isOneCharacter(c) })
}

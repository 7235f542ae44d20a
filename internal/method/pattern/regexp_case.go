package pattern

import (
	"fmt"
	"regexp/syntax"
	"strings"
	"unicode"

	"github.com/biscuitsql/biscuitsql/biscuit"
)

// compileRegexp returns the pattern that the stored text must match, for an
// expression over its lower() or upper() to have a match.
func (c letterCase) compileRegexp(source string) (*biscuit.Pattern, error) {
	pattern, err := compileRegexp(source)
	if err != nil || c == asStored {
		return pattern, err
	}
	parsed, err := syntax.Parse(source, syntax.Perl)
	if err != nil {
		return nil, err
	}
	return compileRegexp(c.widen(parsed))
}

// widen writes an expression in which every letter and class takes the characters
// that are turned into it. The flag (?i) would not do: it folds more than ASCII,
// and it makes [^A] refuse an a.
func (c letterCase) widen(re *syntax.Regexp) string {
	var parts []string
	for _, sub := range re.Sub {
		parts = append(parts, "(?:"+c.widen(sub)+")")
	}
	switch re.Op {
	case syntax.OpCharClass:
		return c.widenClass(re.Rune)
	case syntax.OpLiteral:
		return c.widenLiteral(re)
	case syntax.OpAlternate:
		return strings.Join(parts, "|")
	case syntax.OpConcat, syntax.OpCapture:
		return strings.Join(parts, "")
	case syntax.OpStar:
		return parts[0] + "*"
	case syntax.OpPlus:
		return parts[0] + "+"
	case syntax.OpQuest:
		return parts[0] + "?"
	case syntax.OpRepeat:
		if re.Max < 0 {
			return fmt.Sprintf("%s{%d,}", parts[0], re.Min)
		}
		return fmt.Sprintf("%s{%d,%d}", parts[0], re.Min, re.Max)
	}
	return re.String()
}

func (c letterCase) widenLiteral(re *syntax.Regexp) string {
	if re.Flags&syntax.FoldCase != 0 {
		return re.String()
	}
	var classes strings.Builder
	for _, char := range re.Rune {
		classes.WriteString(c.widenClass([]rune{char, char}))
	}
	return classes.String()
}

// widenClass takes a class as the first and last character of each range.
func (c letterCase) widenClass(bounds []rune) string {
	const letters = 'z' - 'a' + 1
	from, to := 'A', 'a'
	if c == raised {
		from, to = to, from
	}
	var ranges []byte
	// The letters that are turned are left out, and come back with what they become.
	for _, part := range []struct{ first, last, shift rune }{
		{0, from - 1, 0}, {from + letters, unicode.MaxRune, 0}, {to, to + letters - 1, from - to},
	} {
		for i := 0; i < len(bounds); i += 2 {
			if first, last := max(bounds[i], part.first), min(bounds[i+1], part.last); first <= last {
				ranges = fmt.Appendf(ranges, `\x{%x}-\x{%x}`, first+part.shift, last+part.shift)
			}
		}
	}
	if ranges == nil {
		return `[^\x00-\x{10ffff}]`
	}
	return "[" + string(ranges) + "]"
}

package highlight

import (
	"regexp"
	"strings"

	"golang.org/x/text/cases"

	sqltext "github.com/biscuitsql/biscuitsql/sql"
)

// A pattern is a regular expression over folded text. Its groups are what to mark.
type pattern struct {
	expression *regexp.Regexp
	fold       func(string) string
}

var (
	globPart = regexp.MustCompile(`(?s)\[\^?\]?[^\]]*\]|.`)
	inClass  = strings.NewReplacer(`\`, `\\`, `[`, `\[`, `]`, `\]`)
)

func compile(operator, text, escape string) (p pattern, err error) {
	p.fold = func(s string) string { return s }
	var source string
	switch operator {
	case "regexp":
		source = "(" + text + ")"
	case "glob":
		source = anchored(globParts(text))
	case "like":
		p.fold = sqltext.Fold
		source = anchored(likeParts(text, escape, p.fold))
	default:
		p.fold = foldUnicode
		source = anchored(likeParts(text, escape, p.fold))
	}
	p.expression, err = regexp.Compile(source)
	return p, err
}

func foldUnicode(s string) string { return cases.Fold().String(strings.ReplaceAll(s, "İ", "i")) }

// anyText is the part for % and *. It is lazy, so that the first occurrence is marked.
const anyText = ".*?"

// anchored makes a group of each run of parts between two wildcards for any text.
func anchored(parts []string) string {
	source := "(?s)^("
	for _, part := range parts {
		if part == anyText {
			part = ")" + anyText + "("
		}
		source += part
	}
	return source + ")$"
}

func likeParts(text, escape string, fold func(string) string) (parts []string) {
	escaped := false
	for c := range strings.SplitSeq(text, "") {
		switch {
		case escaped:
			parts, escaped = append(parts, regexp.QuoteMeta(fold(c))), false
		case c == escape:
			escaped = true
		case c == "%":
			parts = append(parts, anyText)
		case c == "_":
			parts = append(parts, ".")
		default:
			parts = append(parts, regexp.QuoteMeta(fold(c)))
		}
	}
	return parts
}

func globParts(text string) []string {
	parts := globPart.FindAllString(text, -1)
	for i, part := range parts {
		switch {
		case part == "*":
			parts[i] = anyText
		case part == "?":
			parts[i] = "."
		case len(part) > 1 && part[0] == '[':
			parts[i] = "[" + inClass.Replace(part[1:len(part)-1]) + "]"
		default:
			parts[i] = regexp.QuoteMeta(part)
		}
	}
	return parts
}

func (p pattern) spans(value string) (spans []Span) {
	// Folding may change a character's length, so keep where each folded byte came from.
	var folded strings.Builder
	var origin []int
	for at, r := range value {
		folded.WriteString(p.fold(string(r)))
		for len(origin) < folded.Len() {
			origin = append(origin, at)
		}
	}
	for _, match := range p.expression.FindAllStringSubmatchIndex(folded.String(), -1) {
		for groups := match[2:]; len(groups) > 0; groups = groups[2:] {
			if start, end := groups[0], groups[1]; start < end {
				spans = append(spans, Span{origin[start], endOfCharacter(origin, end-1, len(value))})
			}
		}
	}
	return spans
}

func endOfCharacter(origin []int, i, size int) int {
	for _, at := range origin[i:] {
		if at > origin[i] {
			return at
		}
	}
	return size
}

package demo

import (
	"context"
	"database/sql"
	"fmt"
	"strings"
)

// A search is one predicate on the column line.
type search struct {
	class    string
	operator string
	pattern  string
}

func (s search) String() string {
	return fmt.Sprintf("%s '%s'", s.operator, strings.ReplaceAll(s.pattern, "'", "''"))
}

// goSearches are things that one might look for in Go source, some rare and some common.
var goSearches = []search{
	{"prefix", "LIKE", "func Test%"},
	{"suffix", "LIKE", "%Unlock()"},
	{"infix", "LIKE", "%deadlock%"},
	{"infix", "LIKE", "%err != nil%"},
	{"short", "LIKE", "%zq%"},
	{"holes", "LIKE", "%ma_s_al%"},
	{"parts", "LIKE", "%http%timeout%"},
	{"exact", "LIKE", "return nil, err"},
	{"negated", "NOT LIKE", "%e%"},
	{"glob", "GLOB", "*Err[A-Z]*"},
}

// shapes are the patterns to cut from a user's text. Each x stands for one of its characters.
var shapes = []search{
	{"prefix", "LIKE", "xxxx%"},
	{"suffix", "LIKE", "%xxxxx"},
	{"infix", "LIKE", "%xxxxx%"},
	{"short", "LIKE", "%xx%"},
	{"holes", "LIKE", "%xx_x_xx%"},
	{"parts", "LIKE", "%xxx%xxx%"},
	{"negated", "NOT LIKE", "%x%"},
	{"glob", "GLOB", "*xxxx*"},
}

// sampleLines returns a line for each shape, from all over the table. It prefers
// lines that are long enough to fill a shape.
func sampleLines(ctx context.Context, db *sql.DB) ([]string, error) {
	const query = `
		SELECT line FROM (
			SELECT line FROM lines WHERE id > (SELECT max(id) FROM lines) * ? / ? ORDER BY id LIMIT 100
		) ORDER BY length(line) < 9 LIMIT 1`
	lines := make([]string, len(shapes))
	for i := range lines {
		if err := db.QueryRowContext(ctx, query, 2*i+1, 2*len(lines)).Scan(&lines[i]); err != nil {
			return nil, err
		}
	}
	return lines, nil
}

// cutSearches fills each shape from its line, so that the pattern matches that line.
func cutSearches(lines []string) []search {
	searches := make([]search, len(shapes))
	for i, shape := range shapes {
		shape.pattern = fill(shape, []rune(lines[i]))
		searches[i] = shape
	}
	return searches
}

func fill(shape search, line []rune) string {
	need := strings.Count(shape.pattern, "x") + strings.Count(shape.pattern, "_")
	switch spare := max(0, len(line)-need); shape.class {
	case "prefix":
	case "suffix":
		line = line[spare:]
	default:
		line = line[spare/2:]
	}
	var pattern strings.Builder
	for _, r := range shape.pattern {
		switch {
		case r == '%' || r == '*':
			pattern.WriteRune(r)
		case len(line) > 0 && r == '_':
			pattern.WriteRune(r)
			line = line[1:]
		case len(line) > 0:
			pattern.WriteRune(literal(shape.operator, line[0]))
			line = line[1:]
		}
	}
	return pattern.String()
}

// literal turns a character that the operator would take as special into "any one character".
func literal(operator string, r rune) rune {
	switch glob := operator == "GLOB"; {
	case glob && (r == '*' || r == '['):
		return '?'
	case !glob && r == '%':
		return '_'
	default:
		return r
	}
}

package records

import (
	"regexp"
	"strings"
	"unicode"
)

// A kind is what a cell looks like. A header is told from data by how the kinds
// of its cells differ from those below.
type kind int

const (
	missing kind = iota
	words
	whole
	number // any other digits: 12.50, 1.0e+00, 5%, 555-0100
	amount // of money
	moment // a date or a time
	address
	truth
	kinds
)

// longestValue keeps the patterns away from long text.
const longestValue = 200

const (
	digits   = `\d[\d.,'’ \x{a0}\x{202f}]*`
	sign     = `[-+−(]?`
	currency = `([A-Z]{0,2}\p{Sc}|zł|Kč|kr\.?|Ft)`
	cents    = digits + `[.,]\d\d`
)

// The first pattern that matches decides.
var kindPatterns = []struct {
	kind    kind
	pattern *regexp.Regexp
}{
	{missing, wholly(`(?i)|[-–?.]+|#?n/?a|nan|null|none|\\N`)},
	{whole, wholly(`[-+−]?\d+`)},
	{moment, wholly(`(\pL{2,9},? )?(\d{1,4}[-/]\d\d?[-/]\d{1,4}|\d\d?\. ?\d\d?\. ?(\d\d|\d{4})|\d{4}\.\d\d\.\d\d|` +
		`\d\d?\.?[ /-]?\pL{3,9}[ ,./-]{0,2}\d{2,4}|\pL{3,9}\.? \d\d?,? \d{4}|\d\d?:\d\d)([T ,:]+\d[\d:.,+ -]*)?( ?[A-Zapm]{1,4})?`)},
	{amount, wholly(sign + currency + ` ?` + sign + digits + `[-)]?|` + sign + digits + currency + `\)?|` +
		`[A-Z]{3} ?` + sign + cents + `|` + sign + cents + ` ?[A-Z]{2,3}`)},
	{number, wholly(sign + `(\d[\d.,'’:/ \x{a0}\x{202f}-]*|[.,]\d+)([eE][-+]?\d+)?[%)]?`)},
	{address, wholly(`[^\s@,;|]+@[^\s@,;|]+\.\pL+|[a-z]+://[^\s,;|]+|[[:xdigit:]]{8}(-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12}`)},
	{truth, wholly(`(?i)true|false`)},
}

func wholly(pattern string) *regexp.Regexp { return regexp.MustCompile(`^(?:` + pattern + `)$`) }

func kindOf(cell string) kind {
	cell = strings.TrimSpace(cell)
	if len(cell) <= longestValue {
		for _, k := range kindPatterns {
			if k.pattern.MatchString(cell) {
				return k.kind
			}
		}
	}
	return words
}

func (k kind) isValue() bool { return k != missing && k != words }

func isValue(cell string) bool { return kindOf(cell).isValue() }

func isYear(cell string) bool {
	cell = strings.TrimSpace(cell)
	return len(cell) == 4 && cell >= "1800" && cell <= "2100" && kindOf(cell) == whole
}

func isCapitalised(cell string) bool {
	for _, r := range strings.TrimSpace(cell) {
		return unicode.IsUpper(r)
	}
	return false
}

// A column is what some rows hold in one place.
type column struct {
	cells       int // that are not missing
	count       [kinds]int
	years       int
	capitalised int
}

// profileCells bounds the work on wide tables, whose first rows tell enough.
const profileCells = 5000

func profile(rows []record) []column {
	var columns []column
	seen := 0
	for _, r := range rows {
		for i, cell := range r.fields[:min(r.filled(), maxColumns)] {
			if i == len(columns) {
				columns = append(columns, column{})
			}
			columns[i].add(cell)
			seen++
		}
		if seen > profileCells {
			break
		}
	}
	return columns
}

func (c *column) add(cell string) {
	k := kindOf(cell)
	if k == missing {
		return
	}
	c.cells++
	c.count[k]++
	if isYear(cell) {
		c.years++
	}
	if isCapitalised(cell) {
		c.capitalised++
	}
}

// holdsValues allows for a few words, such as "unknown" or a row of units.
func (c column) holdsValues() bool { return c.cells > 0 && 5*c.count[words] <= c.cells }

package records

import (
	"slices"
	"strings"
)

// checkStrayQuote refuses a row of several lines if each of them would be a row
// by itself. Two quotes that are plain text, as in "Blue and 12", look like that.
func (d *delimited) checkStrayQuote(rec record) error {
	lines := d.lines.row
	if len(lines) < 2 || len(d.names) < 2 || d.opts.Quote != 0 {
		return nil
	}
	delimiter, quote := string(d.fields.delimiter), string(d.fields.quote)
	for _, field := range rec.fields {
		// A doubled quote shows a writer that quotes, and a space after a delimiter shows prose.
		if strings.Contains(field, "\n") && (strings.Contains(field, quote) || strings.Contains(field, delimiter+" ")) {
			return nil
		}
	}
	if slices.ContainsFunc(lines, func(l line) bool { return !isBlank(l.text) && !d.couldBeRow(l.text) }) {
		return nil
	}
	return errorAt(rec.line, "a quote opens here and closes on line %d, but each of these lines looks like a row: "+
		"pass --no-quotes if they are rows, or --quote %q if they are one value", lines[len(lines)-1].number, d.fields.quote)
}

func (d *delimited) couldBeRow(text string) bool {
	delimiter := string(d.fields.delimiter)
	if strings.Count(text, delimiter)+1 != len(d.names) {
		return false
	}
	for i, cell := range strings.Split(text, delimiter) {
		if i < len(d.profile) && d.profile[i].holdsValues() && kindOf(strings.Trim(cell, string(d.fields.quote))) == words {
			return false
		}
	}
	return true
}

package records

import (
	"regexp"
	"slices"
	"strings"
)

// maxTitle is how many rows may stand above the header. More than that is not a title.
const maxTitle = 20

// number also matches dates, times and amounts: anything that is data and seldom a name.
var number = regexp.MustCompile(`^\s*[-+$€£]?\d[\d.,:/ -]*%?\s*$`)

// findHeader returns the index of the first record that belongs to the table.
func (t trial) findHeader() (int, error) {
	first := slices.IndexFunc(t.records, func(r record) bool { return !r.empty() })
	if first < 0 || t.width == 1 {
		return max(first, 0), nil
	}
	header := t.afterTitle(first)
	if err := checkTwoHeaders(withoutEmpty(t.records[header:])); err != nil {
		return 0, err
	}
	// One word above rows of two fields may also be the header of a single column.
	top := t.records[first]
	oneWord := !strings.ContainsAny(strings.TrimSpace(top.fields[0]), " :#")
	if header == first+1 && t.width == 2 && oneWord && !namesNumbers(withoutEmpty(t.records[header:])) {
		return 0, errorAt(top.line, "%.40q could be a title or the header: pass --skip %d if it is a title, or --skip %d",
			top.fields[0], top.line, top.line-1)
	}
	return header, nil
}

// afterTitle returns the index of the record below a title that starts at start,
// or start if there is no title.
func (t trial) afterTitle(start int) int {
	rows := t.records[start:min(len(t.records), start+maxTitle)]
	widest := 0
	for _, r := range rows {
		if len(r.fields) == t.width {
			widest = max(widest, r.filled())
		}
	}
	// The header is as full as the rows, unless its last cells are blank.
	for _, least := range []int{widest, 2} {
		i := slices.IndexFunc(rows, func(r record) bool {
			return len(r.fields) >= t.width && r.filled() >= least && !t.isComment(r)
		})
		if i > 0 && t.isTitle(rows[:i], rows[i]) {
			return start + i
		}
	}
	return start
}

// isTitle reports whether the records above a full row are a title. It must not
// take a header that is merely too short for one, and lose a row of data with it.
func (t trial) isTitle(above []record, full record) bool {
	if !looksLikeNames(full.fields) {
		return false
	}
	if above[len(above)-1].empty() {
		return !slices.ContainsFunc(above, func(r record) bool { return r.filled() >= t.width && !t.isComment(r) })
	}
	return !slices.ContainsFunc(above, func(r record) bool { return r.filled() > 1 && !t.isComment(r) })
}

// isComment tells "# made in May, by hand" from a header such as "# of items,name".
func (t trial) isComment(r record) bool {
	return strings.HasPrefix(r.fields[0], "# ") && (len(r.fields) != t.width || spacedAfterDelimiter(r.fields))
}

// looksLikeNames reports whether words outnumber numbers.
func looksLikeNames(fields []string) bool {
	balance := 0
	for _, f := range fields {
		if number.MatchString(f) {
			balance--
		} else if !isBlank(f) {
			balance++
		}
	}
	return balance > 0
}

// numberColumns lists the columns in which rows hold numbers and nothing else.
func numberColumns(rows []record, width int) []int {
	var columns []int
	for i := range width {
		numbers, others := 0, 0
		for _, r := range rows {
			if i < len(r.fields) && number.MatchString(r.fields[i]) {
				numbers++
			} else if i < len(r.fields) && !isBlank(r.fields[i]) {
				others++
			}
		}
		if numbers > 0 && others == 0 {
			columns = append(columns, i)
		}
	}
	return columns
}

// namesNumbers reports whether the first row has a word above a column of numbers,
// which is good evidence of a header.
func namesNumbers(rows []record) bool {
	first := rows[0].fields
	return slices.ContainsFunc(numberColumns(rows[1:], len(first)), func(i int) bool {
		return !number.MatchString(first[i])
	})
}

// checkHeader refuses a first row that has a number wherever the rows below do.
// It is either data, or a header such as "country,2020,2021".
func checkHeader(rows []record) error {
	if len(rows) == 0 || namesNumbers(rows) {
		return nil
	}
	first := rows[0]
	columns := numberColumns(rows[1:], len(first.fields))
	if len(columns) == 0 {
		return nil
	}
	return errorAt(first.line, "%q looks like a value, not a column name: "+
		"pass --no-header if the row is data, or --header if it names the columns", first.fields[columns[0]])
}

// checkTwoHeaders refuses a header with gaps that stands on a row of names. It
// may be the captions of groups of columns, as merged cells are saved.
func checkTwoHeaders(rows []record) error {
	if len(rows) < 3 || rows[0].filled() < 2 || !slices.ContainsFunc(rows[0].fields[1:], isBlank) {
		return nil
	}
	second := rows[1]
	if slices.ContainsFunc(second.fields, isBlank) || slices.ContainsFunc(second.fields, number.MatchString) ||
		!namesNumbers(rows[1:]) {
		return nil
	}
	return errorAt(second.line, "this row and line %d both look like the header: pass --skip %d to use this one, or --skip %d",
		rows[0].line, second.line-1, rows[0].line-1)
}

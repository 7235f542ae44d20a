package records

import (
	"fmt"
	"slices"
	"strings"
)

// maxTitle is how many rows may stand above the header. More than that is not a title.
const maxTitle = 20

// belowTitle returns the index of the first record that belongs to the table. It
// must not take a sparse header for a title, and lose a row of data with it.
func (t trial) belowTitle(first int, hasHeader bool) (top int, doubts []string, err error) {
	if t.width == 1 {
		return first, nil, nil
	}
	if header := t.firmHeader(); header >= 0 {
		top, err = t.aboveFirmHeader(first, header)
		return top, nil, err
	}
	return t.withoutFirmHeader(first, hasHeader)
}

// firmHeader returns the fullest of the first rows that differ in kind from the columns below, or -1.
func (t trial) firmHeader() int {
	header, most := -1, 1
	for i, r := range t.records[:min(len(t.records), maxTitle+1)] {
		if r.cells() > most && len(r.fields) >= t.width && !t.isComment(r) && !isLabelled(r) && t.weighAt(i).isHeader() {
			header, most = i, r.cells()
		}
	}
	return header
}

func (t trial) weighAt(i int) evidence { return weigh(withoutEmpty(t.records[i:])) }

func (t trial) aboveFirmHeader(first, header int) (int, error) {
	above, names := withoutEmpty(t.records[first:header]), t.records[header]
	if len(above) == 0 {
		return header, nil
	}
	apart := t.records[header-1].empty()
	isTitle := func(r record) bool {
		if t.isCaption(r) || isLabelled(r) {
			return true
		}
		fitsBelow := weigh(slices.Concat([]record{r}, withoutEmpty(t.records[header+1:]))).example != ""
		setOff := apart || len(r.fields) < t.width
		return r.cells() < names.cells() && (setOff || slices.ContainsFunc(r.fields, isValue) && !fitsBelow)
	}
	if !slices.ContainsFunc(above, func(r record) bool { return !isTitle(r) }) {
		return header, nil
	}
	// What looked like the header may be a row of units, or a row with words for its values.
	top := first
	for t.records[top].empty() || t.isCaption(t.records[top]) {
		top++
	}
	r := t.records[top]
	hasGaps := slices.ContainsFunc(r.fields[1:], isBlank) && (apart || header == top+1)
	if hasGaps || slices.ContainsFunc(r.fields, isValue) && !t.weighAt(top).isHeader() {
		return 0, errorAt(names.line, "this row and line %d both look like the header: pass --skip %d to use this one, or --skip %d",
			r.line, names.line-1, r.line-1)
	}
	return top, nil
}

// withoutFirmHeader has only the shape of the top rows to go by.
func (t trial) withoutFirmHeader(first int, hasHeader bool) (top int, doubts []string, err error) {
	top = t.firstFullRow(first)
	if top == first {
		return first, nil, nil
	}
	above := withoutEmpty(t.records[first:top])
	last, e := above[len(above)-1], t.weighAt(top)
	padded := len(last.fields) >= t.width && !t.isComment(last)
	apart := t.records[top-1].empty()
	oneWord := last.cells() == 1 && !strings.ContainsAny(strings.TrimSpace(strings.Join(last.fields, "")), " :#")
	isData := e.example != "" && e.unlike == 0
	switch {
	case !padded && t.width == 2 && oneWord && !apart: // the header of one column, whose values hold the delimiter?
	case !padded, apart && last.cells() == 1 && !isData, e.unlike > 0:
		return top, nil, nil
	case isData && (hasHeader || t.width == 2) && len(above) == 1:
		return first, nil, nil
	case !isData && (!oneWord || e.restyled > 0):
		return top, []string{fmt.Sprintf("Line %d was passed over as a title: pass --skip %d if it is the header.", last.line, last.line-1)}, nil
	}
	return 0, nil, errorAt(last.line, "%.40q could be a title or the header: pass --skip %d if it is a title, or --skip %d",
		strings.TrimSpace(strings.Join(last.fields, " ")), t.records[top].line-1, last.line-1)
}

// firstFullRow returns first unless all the rows above a full one could be a title.
func (t trial) firstFullRow(first int) int {
	rows := t.records[:min(len(t.records), first+maxTitle+1)]
	for i := first; i < len(rows); i++ {
		r := rows[i]
		apart := slices.ContainsFunc(rows[i:], record.empty)
		switch {
		case t.width == 2 && r.cells() == 1 && r.filled() == 2: // the first column has no name
			return i
		case r.empty(), t.isCaption(r), isLabelled(r) && r.cells() < t.width:
		case len(r.fields) < t.width && apart:
		case len(r.fields) < t.width:
			return first
		case r.cells() < t.width && t.standsApart(i):
		case i > first && len(rows[first].fields) < t.width && rows[first].cells() > 1 && !rows[i-1].empty() && !t.isCaption(rows[first]):
			return first
		default:
			return i
		}
	}
	return first
}

// standsApart reports whether an empty row, and then a fuller one with no values, follow the record at i.
func (t trial) standsApart(i int) bool {
	below := withoutEmpty(t.records[i+1:])
	return len(below) > 1 && t.records[i+1].empty() && below[0].cells() > t.records[i].cells() &&
		!slices.ContainsFunc(below[0].fields, isValue)
}

func (t trial) isCaption(r record) bool { return r.cells() == 1 || t.isComment(r) }

// isComment tells "# made in May, by hand" from a header such as "# of items,name".
func (t trial) isComment(r record) bool {
	return strings.HasPrefix(r.fields[0], "# ") && (len(r.fields) != t.width || spacedAfterDelimiter(r.fields))
}

// isLabelled tells "Account:,12345" from a header such as "Name:,Age:".
func isLabelled(r record) bool {
	isLabel := func(f string) bool { return strings.HasSuffix(strings.TrimSpace(f), ":") }
	return isLabel(r.fields[0]) && countFunc(r.fields, isLabel) < r.cells()
}

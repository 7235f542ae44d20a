package records

import (
	"fmt"
	"slices"
)

// A layout is where the table stands in its file.
type layout struct {
	start     int // the line of its first row
	hasTitle  bool
	hasHeader bool
	oneShort  bool // every row has one field more than the header
	rowNames  bool // and that field is the first
	profile   []column
	doubts    []string
}

func (t trial) findLayout(opts Options) (l layout, err error) {
	first := slices.IndexFunc(t.records, func(r record) bool { return !r.empty() })
	if first < 0 {
		if len(t.records) == 0 {
			return l, errEmpty
		}
		return layout{start: t.records[0].line, hasHeader: opts.Header == nil || *opts.Header}, nil
	}
	top := first
	l.hasHeader = opts.Header == nil || *opts.Header
	if opts.Skip == nil && l.hasHeader && !opts.RowNames {
		top, l.doubts, err = t.belowTitle(first, opts.Header != nil)
		if err != nil {
			return l, err
		}
	}
	rows := withoutEmpty(t.records[top:])
	l.start, l.hasTitle, l.profile = rows[0].line, top > first, profile(rows[1:])
	l.oneShort = len(rows) > 1 && !slices.ContainsFunc(rows[1:], func(r record) bool { return len(r.fields) != len(rows[0].fields)+1 })
	l.rowNames = l.hasHeader && (opts.RowNames || l.oneShort && writtenByR(rows))
	if opts.Header == nil && !l.rowNames {
		err = l.judgeFirstRow(rows)
	}
	return l, err
}

// writtenByR looks for quotes around the names of columns and rows, and around no number.
func writtenByR(rows []record) bool {
	header, body := rows[0], rows[1:]
	return header.quoted == len(header.fields) &&
		!slices.ContainsFunc(body, func(r record) bool { return !r.opensQuoted }) &&
		slices.ContainsFunc(body, func(r record) bool { return r.quoted < r.filled() })
}

// judgeFirstRow takes a row of words for a header when nothing speaks against it.
func (l *layout) judgeFirstRow(rows []record) error {
	e, line := weigh(rows), rows[0].line
	switch {
	case e.example == "":
	case e.unlike == 0 && e.telling > 0:
		l.hasHeader = false
	case e.unlike > e.telling+e.fractions:
		l.doubts = append(l.doubts, fmt.Sprintf("Line %d was read as the header, though %.40q looks like a value: "+
			"pass --no-header if it is a row.", line, e.example))
	default:
		return errorAt(line, "%.40q looks like a value, not a column name: "+
			"pass --no-header if the row is data, or --header if it names the columns", e.example)
	}
	return nil
}

// evidence is how the cells of a row compare with the columns below them.
type evidence struct {
	unlike    int    // cells that differ in kind from a column of values, as names do
	restyled  int    // words whose case differs from all the words below
	example   string // a cell that is like its column, or ""
	fractions int    // such cells that are numbers but not whole, which seldom name a column
	telling   int    // such cells that are dates, amounts or addresses, which all but never do
}

// isHeader reports whether the evidence is all on that side.
func (e evidence) isHeader() bool { return e.unlike > 0 && e.example == "" }

// weigh compares the first row with the others.
func weigh(rows []record) (e evidence) {
	first := rows[0]
	// A file that was joined from several has its header again.
	below := slices.DeleteFunc(slices.Clone(rows[1:]), func(r record) bool {
		return slices.Equal(r.fields, first.fields) && !slices.ContainsFunc(r.fields, isValue)
	})
	columns := profile(below)
	cells := first.fields[:min(first.filled(), maxColumns)]
	namesYears := countFunc(cells, isYear) > 1
	for i, cell := range cells {
		var c column
		if i < len(columns) {
			c = columns[i]
		}
		switch k := kindOf(cell); {
		case k == missing:
		case k == words:
			e.addWords(cell, c, recurs(below, i, cell))
		case namesYears && isYear(cell) && c.cells == 0 && len(below) > 0:
		case namesYears && isYear(cell) && 2*c.years < c.cells:
			e.unlike++
		case k == moment && c.holdsValues() && c.count[moment] == 0:
			e.unlike++
		case c.cells == 0 || c.count[words] < c.cells:
			e.addValue(cell, k, c)
		}
	}
	return e
}

func (e *evidence) addWords(cell string, c column, recurs bool) {
	switch {
	case c.holdsValues():
		e.unlike++
	case recurs:
		e.note(cell)
	case c.cells > 0 && !isCapitalised(cell) && c.capitalised == c.cells:
		e.restyled++
	case c.cells > 0 && isCapitalised(cell) && c.capitalised == 0:
		e.restyled++
	}
}

func (e *evidence) addValue(cell string, k kind, c column) {
	e.note(cell)
	switch {
	case k == number:
		e.fractions++
	case k != whole && k != truth && c.count[k] > 0:
		e.telling++
	}
}

func (e *evidence) note(cell string) {
	if e.example == "" {
		e.example = cell
	}
}

// recurs asks for more than one repeat, since a list of words may well hold its own name.
func recurs(rows []record, i int, cell string) bool {
	return countFunc(rows, func(r record) bool { return i < len(r.fields) && r.fields[i] == cell }) > 1
}

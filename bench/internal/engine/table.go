package engine

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
)

// A Table describes a table, which every engine loads in its own way.
type Table struct {
	Label   string   // with Rows, it identifies the contents within a run
	Columns []Column // after id, the primary key
	Rows    int
	Row     func(i int) []any // id first; int64, string or nil

	// These concern the SQLite file alone.
	Name    string   // t, if empty
	Related []Table  // more tables of the same file
	Extra   []string // SQL that completes the file
	Indexes []string // ours, in place of those that the columns' kinds ask for
}

// A Column is a name, and what the column is used for.
type Column struct {
	name string
	kind columnKind
}

type columnKind int

const (
	integerColumn columnKind = iota
	textColumn
	patternColumn
	filterColumn
)

// IntegerColumn is a column of integers, with no index.
func IntegerColumn(name string) Column { return Column{name, integerColumn} }

// TextColumn is a column of text, with no index.
func TextColumn(name string) Column { return Column{name, textColumn} }

// PatternColumn is a column of text that is searched with patterns.
func PatternColumn(name string) Column { return Column{name, patternColumn} }

// FilterColumn is a column of text with few distinct values, tested for equality.
func FilterColumn(name string) Column { return Column{name, filterColumn} }

// SearchTable is t(id, s, n, note), with the values in s.
func SearchTable(label string, values []string) Table {
	return Table{
		Label:   label,
		Columns: []Column{PatternColumn("s"), IntegerColumn("n"), TextColumn("note")},
		Rows:    len(values),
		Row:     func(i int) []any { return SearchRow(i, values[i]) },
	}
}

// SearchRow is row i of a SearchTable, counted from 0.
func SearchRow(i int, s string) []any {
	return []any{int64(i + 1), s, int64(i) * 7919 % 100_000, "note " + strconv.Itoa(i%1000)}
}

func (t Table) name() string { return cmp.Or(t.Name, "t") }

func (t Table) withRelated() []Table { return append([]Table{t}, t.Related...) }

// columnNames lists every column, id first.
func (t Table) columnNames() []string {
	names := []string{"id"}
	for _, c := range t.Columns {
		names = append(names, c.name)
	}
	return names
}

// named lists the columns of one kind.
func (t Table) named(kind columnKind) []string {
	var list []string
	for _, c := range t.Columns {
		if c.kind == kind {
			list = append(list, c.name)
		}
	}
	return list
}

// createSQL is CREATE TABLE with an engine's names for the two types.
func (t Table) createSQL(integer, text string) string {
	definitions := []string{"id " + integer + " PRIMARY KEY"}
	for _, c := range t.Columns {
		if c.kind == integerColumn {
			definitions = append(definitions, c.name+" "+integer)
		} else {
			definitions = append(definitions, c.name+" "+text)
		}
	}
	return "CREATE TABLE " + t.name() + " (" + strings.Join(definitions, ", ") + ")"
}

// filterBtrees indexes the filter columns as users of a row store would.
func (t Table) filterBtrees() []string {
	var statements []string
	for _, name := range t.named(filterColumn) {
		statements = append(statements, fmt.Sprintf("CREATE INDEX t_%[1]s ON t (%[1]s)", name))
	}
	return statements
}

// ourIndexes are the biscuit index i and the bitmap index b, unless t lists its own.
func (t Table) ourIndexes() []string {
	if t.Indexes != nil {
		return t.Indexes
	}
	statements := []string{"CREATE INDEX i ON t USING biscuit (" + strings.Join(t.named(patternColumn), ", ") + ")"}
	if filters := t.named(filterColumn); len(filters) > 0 {
		statements = append(statements, "CREATE INDEX b ON t USING bitmap ("+strings.Join(filters, ", ")+")")
	}
	return statements
}

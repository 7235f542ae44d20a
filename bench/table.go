package main

import (
	"fmt"
	"strconv"
	"strings"
)

// A table describes the table t, which every engine loads in its own way.
type table struct {
	label   string   // with rows, it identifies the contents
	columns []column // after id, the primary key
	rows    int
	row     func(i int) []any // id first; int64, string or nil
	extra   []string          // SQL that completes the SQLite file
}

type column struct {
	name string
	kind columnKind
}

type columnKind int

const (
	integerColumn columnKind = iota
	textColumn
	patternColumn // text that is searched with patterns
	filterColumn  // text with few distinct values, tested for equality
)

// searchTable is t(id, s, n, note), with the values in s.
func searchTable(label string, values []string) table {
	return table{
		label:   label,
		columns: []column{{"s", patternColumn}, {"n", integerColumn}, {"note", textColumn}},
		rows:    len(values),
		row:     func(i int) []any { return searchRow(i, values[i]) },
	}
}

func searchRow(i int, s string) []any {
	return []any{int64(i + 1), s, int64(i) * 7919 % 100_000, "note " + strconv.Itoa(i%1000)}
}

// named lists the columns of one kind.
func (t table) named(kind columnKind) []string {
	var list []string
	for _, c := range t.columns {
		if c.kind == kind {
			list = append(list, c.name)
		}
	}
	return list
}

// createSQL is CREATE TABLE with an engine's names for the two types.
func (t table) createSQL(integer, text string) string {
	definitions := []string{"id " + integer + " PRIMARY KEY"}
	for _, c := range t.columns {
		if c.kind == integerColumn {
			definitions = append(definitions, c.name+" "+integer)
		} else {
			definitions = append(definitions, c.name+" "+text)
		}
	}
	return "CREATE TABLE t (" + strings.Join(definitions, ", ") + ")"
}

// filterBtrees indexes the filter columns as users of a row store would.
func (t table) filterBtrees() []string {
	var statements []string
	for _, name := range t.named(filterColumn) {
		statements = append(statements, fmt.Sprintf("CREATE INDEX t_%[1]s ON t (%[1]s)", name))
	}
	return statements
}

package heap

import (
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/sql"
)

// addReplaceTriggers covers REPLACE, which deletes the rows in its way without
// firing a delete trigger.
func (w *helperWriter) addReplaceTriggers() {
	victims, columns := w.logVictims()
	if victims == "" {
		return
	}
	beforeUpdate := w.beforeUpdateOf(append(columns, w.keyNames()...))
	w.addTrigger("replace", "BEFORE INSERT", "", victims)
	if w.Format1 {
		w.addTrigger("displace", beforeUpdate, "", w.loadInputs(columns)+victims)
		return
	}
	w.addTrigger("displace", beforeUpdate, "", victims+w.loadInputs(columns))

	// Where the victims cannot be known, a gap in the log says that it is incomplete.
	gap := "INSERT INTO " + w.log + "(seq, token) VALUES ((SELECT seq + 2 FROM " + w.log + " ORDER BY seq DESC LIMIT 1), random()); "
	onInsert, onUpdate := w.unknownValues()
	if onInsert != "" {
		w.addTrigger("replace_gap", "BEFORE INSERT", onInsert, gap)
	}
	if onUpdate != "" {
		w.addTrigger("displace_gap", beforeUpdate, onUpdate, gap)
	}
}

// logVictims returns statements that log the rows with which the new row collides,
// and the columns that they depend on.
func (w *helperWriter) logVictims() (statements string, columns []string) {
	var each []string
	for _, u := range w.uniques {
		var tests []string
		for _, k := range u.terms {
			tests = append(tests, stored(k.expr)+" = "+w.incomingTerm(u, k)+k.collate())
			columns = append(columns, w.mentioned(k.expr)...)
		}
		if u.where != "" {
			tests = append(tests, "("+stored(u.where)+")")
			columns = append(columns, w.mentioned(u.where)...)
		}
		each = append(each, w.insertIntoLog()+"SELECT random(), "+w.keyList("stored.")+" FROM "+sql.Quote(w.Name)+
			" AS stored WHERE "+strings.Join(tests, " AND ")+"; ")
	}
	// The order of a table's indexes varies with how the schema was loaded.
	slices.Sort(each)
	slices.Sort(columns)
	return strings.Join(each, ""), columns
}

// stored returns an expression of a row that the table has.
func stored(expr string) string {
	return sql.ParseExpr(expr).MapColumns(func(ref sql.Ref) string { return sql.Quote(ref.Column) })
}

// incoming returns the value that a column is about to get.
func (w *helperWriter) incoming(ref sql.Ref) string {
	column := w.Column(ref.Column)
	if column == nil {
		return sql.Quote(ref.Column) // a string in double quotes
	}
	name := "new." + sql.Quote(column.Name)
	switch {
	case column.fallback == "":
		return name
	case w.Format1:
		return "coalesce(" + name + ", " + column.fallbackValue() + ")"
	}
	// An application can replace any function, but not CASE.
	return "CASE WHEN " + name + " IS NULL THEN " + column.fallbackValue() + " ELSE " + name + " END"
}

// fallbackValue returns the column's default as an expression.
func (c *Column) fallbackValue() string {
	word, bare := sql.ParseExpr(c.fallback).Column()
	if bare && !strings.HasPrefix(sql.Fold(c.fallback), "current_") {
		return "'" + strings.ReplaceAll(word.Column, "'", "''") + "'" // A name after DEFAULT is a string.
	}
	return sql.ParseExpr(c.fallback).Text() // It may end in a comment.
}

func (c *Column) hasConstantFallback() bool {
	e := sql.ParseExpr(c.fallback)
	return len(e.Functions()) == 0 && !e.Has("current_date", "current_time", "current_timestamp")
}

// loadInputs returns a statement that names what generated columns read. Before
// an update, SQLite computes them as if an unchanged column that no trigger
// names were NULL.
func (w *helperWriter) loadInputs(names []string) string {
	if !w.anyGenerated(names) {
		return ""
	}
	statement, definition := "SELECT 0", sql.ParseExpr(w.definition)
	for _, column := range w.Columns {
		isInput := w.feedsGenerated(column.Name)
		if w.Format1 {
			isInput = definition.Mentions(column.Name) > 1
		}
		if isInput && !column.generated {
			statement += ", new." + sql.Quote(column.Name)
		}
	}
	return statement + "; "
}

func (t *Table) feedsGenerated(name string) bool {
	return slices.ContainsFunc(t.Columns, func(c Column) bool { return slices.Contains(c.inputs, name) })
}

// unknownValues returns the conditions under which a BEFORE trigger cannot know a
// unique value of the new row. SQLite chooses an automatic rowid, and puts a
// default in the place of NULL, only after such triggers have run.
func (t *Table) unknownValues() (onInsert, onUpdate string) {
	inserts, updates := t.miscasts(), t.miscasts()
	computed, plain := t.uniqueInputs()
	for _, column := range t.Columns {
		name := "new." + sql.Quote(column.Name)
		switch {
		case t.IsRowid(column.Name):
			if computed[column.Name] { // A new rowid itself collides with nothing.
				inserts = append(inserts, "("+name+" = -1) IS NOT 0")
			}
		case column.fallback == "":
		case computed[column.Name], plain[column.Name] && !column.hasConstantFallback():
			inserts = append(inserts, name+" IS NULL")
			updates = append(updates, name+" IS NULL")
		}
	}
	return strings.Join(inserts, " OR "), strings.Join(updates, " OR ")
}

// uniqueInputs returns the columns from which unique values are computed, and
// those that are unique values as they stand.
func (t *Table) uniqueInputs() (computed, plain map[string]bool) {
	computed, plain = map[string]bool{}, map[string]bool{}
	var addComputed func(names []string)
	addComputed = func(names []string) {
		for _, name := range names {
			if !computed[name] {
				computed[name] = true
				addComputed(t.Column(name).inputs)
			}
		}
	}
	for _, u := range t.uniques {
		for _, k := range u.terms {
			names := t.mentioned(k.expr)
			if _, isColumn := sql.ParseExpr(k.expr).Column(); isColumn && len(names) == 1 {
				plain[names[0]] = true
				names = t.Column(names[0]).inputs
			}
			addComputed(names)
			addComputed(t.mentioned(t.guard(u, k)))
		}
	}
	return computed, plain
}

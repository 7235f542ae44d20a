package heap

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// incomingTerm returns the value that the new row is about to have in a unique index.
func (w *helperWriter) incomingTerm(u unique, k term) string {
	e := sql.ParseExpr(k.expr)
	if _, isColumn := e.Column(); isColumn || w.Format1 {
		return e.MapColumns(w.incoming)
	}
	if guard := w.guard(u, k); guard != "" {
		return "CASE WHEN " + w.incomingExpr(guard) + " THEN " + w.incomingExpr(k.expr) + " END"
	}
	return w.incomingExpr(k.expr)
}

// infallible functions take any value.
var infallible = sql.WordSet("coalesce ifnull iif length lower ltrim max min nullif rtrim substr trim upper")

// guard returns the condition of a partial index, if computing a term might fail for
// the rows that it leaves out. SQLite does not compute it for those.
func (t *Table) guard(u unique, k term) string {
	mayFail := slices.ContainsFunc(sql.ParseExpr(k.expr).Functions(), func(name string) bool { return !infallible[name] })
	namesRowid := slices.ContainsFunc(sql.ParseExpr(u.where).Refs(), func(ref sql.Ref) bool { return t.IsRowid(ref.Column) })
	if !mayFail || namesRowid { // A new row's rowid may be unknown.
		return ""
	}
	return u.where
}

// incomingExpr returns an expression of the new row. A column of new has no affinity,
// so where it is compared, a CAST gives it one. It has its collation, but not inside
// the CASE that supplies a default. For the values that either way gets wrong, there
// is a gap: see unknownValues.
func (w *helperWriter) incomingExpr(expr string) string {
	e := sql.ParseExpr(expr)
	compared := e.ComparedRefs()
	collates := slices.ContainsFunc(w.mentioned(expr), func(name string) bool { return w.Column(name).Collation != "binary" })
	return e.MapColumns(func(ref sql.Ref) string {
		column, isCompared := w.Column(ref.Column), slices.Contains(compared, ref)
		if column == nil || !isCompared && !collates {
			return w.incoming(ref)
		}
		name := "new." + sql.Quote(column.Name)
		switch {
		case !isCompared, column.Affinity == value.NoAffinity:
			return name
		case column.Affinity == value.TextAffinity:
			return "CAST(" + name + " AS TEXT)"
		}
		return "CAST(" + name + " AS NUMERIC)"
	})
}

// miscasts returns the conditions under which incomingExpr compares otherwise than
// the unique indexes do.
func (t *Table) miscasts() (conditions []string) {
	for _, u := range t.uniques {
		for _, k := range u.terms {
			conditions = slices.Concat(conditions, t.miscastsOf(k.expr), t.miscastsOf(t.guard(u, k)))
		}
	}
	slices.Sort(conditions)
	return slices.Compact(conditions)
}

// miscastsOf tells types by their order: numbers, then text, then blobs.
func (t *Table) miscastsOf(expr string) (conditions []string) {
	var untyped []string
	hasText := false
	for _, ref := range sql.ParseExpr(expr).ComparedRefs() {
		column := t.Column(ref.Column)
		if column == nil {
			continue
		}
		switch name := "new." + sql.Quote(column.Name); column.Affinity {
		case value.NoAffinity:
			untyped = append(untyped, name+" < '' COLLATE BINARY")
		case value.TextAffinity:
			conditions, hasText = append(conditions, name+" >= x''"), true
		default:
			conditions = append(conditions, name+" >= '' COLLATE BINARY")
		}
	}
	if hasText { // Text's affinity would convert a number, as it does not between two columns.
		conditions = append(conditions, untyped...)
	}
	return conditions
}

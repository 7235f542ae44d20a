package heap

import (
	"slices"
	"strconv"
	"strings"

	"github.com/biscuitsql/biscuitsql/sql"
)

// Prefix starts the name of every helper object.
const Prefix = "_biscuit_"

// IsHelper reports whether a name is reserved for helper objects.
func IsHelper(name string) bool { return strings.HasPrefix(sql.Fold(name), Prefix) }

// HelperName returns the name of one of a tracked table's helper objects.
func HelperName(id, role string) string { return Prefix + id + "_" + role }

// The roles that other packages look for.
const (
	LogRole    = "log"
	StoreRole  = "store"
	InsertRole = "insert"
	UpdateRole = "update"
)

// HasRandomTokens reports whether the triggers call SQLite's own random() on this
// connection. With the application's, a log position may come again after a
// rollback, so one that is not committed vouches for nothing.
func (c *Conn) HasRandomTokens() bool { return c.Trust("random") == Harmless }

// Helpers returns the tables and triggers that track a table's changes. The
// update trigger lists the watched columns first, and the insert trigger carries
// note as a comment.
//
// The triggers are plain SQL, so any program's writes are logged. They name no
// indexed column outside UPDATE OF, which lets any program drop one. The log
// has no constraint, because a statement's conflict policy applies to its
// triggers too. They fire before the change where its key is known by then: after
// it, another trigger or a cascade could FAIL, which keeps the change and stops ours.
func (t *Table) Helpers(id string, watched []string, note string) Objects {
	log := sql.Quote(HelperName(id, LogRole))
	insert := "INSERT INTO " + log + "(token, " + t.logColumns("") + ") "
	record := func(key string) string { return insert + "VALUES (random(), " + key + "); " }
	recordOld := record(t.keyList("old."))
	helpers := Objects{
		{Type: "table", Name: HelperName(id, LogRole), SQL: "(seq INTEGER PRIMARY KEY, token INTEGER, " + t.logColumns(" BLOB") + ")"},
		{Type: "table", Name: HelperName(id, StoreRole), SQL: "(part INTEGER PRIMARY KEY, data BLOB)"},
	}
	add := func(role, event, body string) {
		helpers = append(helpers, Object{Type: "trigger", Name: HelperName(id, role), SQL: event + " ON " + sql.Quote(t.Name) + " BEGIN " + body + "END"})
	}
	add(InsertRole, "AFTER INSERT", "/* "+note+" */ "+record(t.keyList("new.")))
	add(UpdateRole, "BEFORE UPDATE OF "+t.columnList(watched), recordOld)
	add("rekey", "BEFORE UPDATE OF "+t.columnList(t.keyNames()), recordOld+record(t.incomingKey()))
	add("delete", "BEFORE DELETE", recordOld)
	// REPLACE deletes the rows in its way without firing a delete trigger.
	if victims, columns := t.victims(insert); victims != "" {
		add("replace", "BEFORE INSERT", victims)
		add("displace", "BEFORE UPDATE OF "+t.columnList(append(columns, t.keyNames()...)), t.loadInputs(columns)+victims)
	}
	return helpers
}

// Create returns the statement that makes a helper, which for no schema is the
// text that SQLite records.
func (o Object) Create(schema string) string {
	return "CREATE " + strings.ToUpper(o.Type) + " " + Qualified(schema, o.Name) + " " + o.SQL
}

func (t *Table) logColumns(suffix string) string {
	columns := make([]string, len(t.key))
	for i := range columns {
		columns[i] = "k" + strconv.Itoa(i) + suffix
	}
	return strings.Join(columns, ", ")
}

func (t *Table) keyList(prefix string) string {
	columns := make([]string, len(t.key))
	for i, k := range t.key {
		columns[i] = prefix + k.expr
	}
	return strings.Join(columns, ", ")
}

// incomingKey returns the key that a row is about to get.
func (t *Table) incomingKey() string {
	if !t.WithoutRowid {
		return t.keyList("new.")
	}
	return sql.ParseExpr(t.keyList("")).MapColumns(t.incoming)
}

// keyNames includes every name of the rowid, since UPDATE OF goes by spelling.
func (t *Table) keyNames() []string {
	names := t.mentioned(t.keyList(""))
	for _, name := range rowidNames {
		if t.IsRowid(name) {
			names = append(names, name)
		}
	}
	return names
}

func (t *Table) mentioned(expr string) []string {
	var names []string
	for _, ref := range sql.ParseExpr(expr).Refs() {
		if column := t.Column(ref.Column); column != nil {
			names = append(names, column.Name)
		}
	}
	return names
}

func (t *Table) anyGenerated(names []string) bool {
	return slices.ContainsFunc(names, func(name string) bool { c := t.Column(name); return c != nil && c.generated })
}

// loadInputs returns a statement that names what generated columns read. Before
// an update, SQLite computes them as if an unchanged column that no trigger
// names were NULL.
func (t *Table) loadInputs(names []string) string {
	if !t.anyGenerated(names) {
		return ""
	}
	statement := "SELECT 0"
	for _, column := range t.Columns {
		if column.feeds {
			statement += ", new." + sql.Quote(column.Name)
		}
	}
	return statement + "; "
}

// columnList adds every column if one is generated, since any may feed it.
func (t *Table) columnList(names []string) string {
	names = slices.Clone(names)
	if t.anyGenerated(names) {
		for _, column := range t.Columns {
			names = append(names, column.Name)
		}
	}
	var quoted []string
	for _, name := range names {
		if !slices.Contains(quoted, sql.Quote(name)) {
			quoted = append(quoted, sql.Quote(name))
		}
	}
	return strings.Join(quoted, ", ")
}

// victims returns statements that log the rows with which the new row collides,
// and the columns that they depend on.
func (t *Table) victims(insert string) (statements string, columns []string) {
	var each []string
	for _, u := range t.uniques {
		var tests []string
		for _, k := range u.terms {
			incoming := sql.ParseExpr(k.expr).MapColumns(t.incoming)
			tests = append(tests, t.stored(k.expr)+" = "+incoming+k.collate())
			columns = append(columns, t.mentioned(k.expr)...)
		}
		if u.where != "" {
			tests = append(tests, "("+t.stored(u.where)+")")
			columns = append(columns, t.mentioned(u.where)...)
		}
		each = append(each, insert+"SELECT random(), "+t.keyList("stored.")+" FROM "+sql.Quote(t.Name)+
			" AS stored WHERE "+strings.Join(tests, " AND ")+"; ")
	}
	// The order of a table's indexes varies with how the schema was loaded.
	slices.Sort(each)
	slices.Sort(columns)
	return strings.Join(each, ""), columns
}

func (t *Table) stored(expr string) string {
	return sql.ParseExpr(expr).MapColumns(func(ref sql.Ref) string { return sql.Quote(ref.Column) })
}

func (t *Table) incoming(ref sql.Ref) string {
	column := t.Column(ref.Column)
	if column == nil {
		return sql.Quote(ref.Column) // a string in double quotes
	}
	name := "new." + sql.Quote(column.Name)
	if column.fallback == "" {
		return name
	}
	fallback := column.fallback
	if word, bare := sql.ParseExpr(fallback).Column(); bare && !strings.HasPrefix(sql.Fold(fallback), "current_") {
		fallback = "'" + strings.ReplaceAll(word.Column, "'", "''") + "'" // A name after DEFAULT is a string.
	}
	return "coalesce(" + name + ", " + fallback + ")"
}

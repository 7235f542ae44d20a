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
func IsHelper(name string) bool {
	return len(name) >= len(Prefix) && sql.SameName(name[:len(Prefix)], Prefix)
}

// HelperName returns the name of one of a tracked table's helper objects.
func HelperName(id, role string) string { return Prefix + id + "_" + role }

// The roles that other packages look for.
const (
	LogRole    = "log"
	StoreRole  = "store"
	InsertRole = "insert"
	UpdateRole = "update"
)

// Tracking says how a table's changes are to be logged.
type Tracking struct {
	ID string
	// Watched has the columns whose updates are logged. The update trigger lists
	// them first.
	Watched []string
	// Note is a comment for the insert trigger to carry.
	Note string
	// Format1 asks for the triggers as format 1 has them, to compare with a file's.
	Format1 bool
}

// Helpers returns the tables and triggers that track a table's changes.
//
// The triggers are plain SQL, so any program's writes are logged. They name no
// indexed column outside UPDATE OF, which lets any program drop one. The log
// has no constraint, because a statement's conflict policy applies to its
// triggers too. They fire before the change where its key is known by then: after
// it, another trigger or a cascade could FAIL, which keeps the change and stops ours.
func (t *Table) Helpers(tracking Tracking) Objects {
	w := &helperWriter{Table: t, Tracking: tracking, log: sql.Quote(HelperName(tracking.ID, LogRole))}
	w.addTable(LogRole, "seq INTEGER PRIMARY KEY, token INTEGER, "+t.logColumns(" BLOB"))
	w.addTable(StoreRole, "part INTEGER PRIMARY KEY, data BLOB")

	logOld := w.logKey(t.keyList("old."))
	w.addTrigger(InsertRole, "AFTER INSERT", "", "/* "+w.Note+" */ "+w.logKey(t.keyList("new.")))
	w.addTrigger(UpdateRole, t.beforeUpdateOf(w.loggedColumns()), "", logOld)
	w.addTrigger("rekey", t.beforeUpdateOf(t.keyNames()), "", logOld+w.logKey(w.incomingKey()))
	w.addTrigger("delete", "BEFORE DELETE", "", logOld)
	w.addReplaceTriggers()
	return w.helpers
}

// helperWriter writes one table's helpers. Each trigger's body must start by
// inserting into the log, which is how authorizer.c knows it.
type helperWriter struct {
	*Table
	Tracking
	log     string
	helpers Objects
}

// loggedColumns adds the unique ones. A trigger or a cascade that changes one may put its
// row in the way of a REPLACE, after the rows in its way have been logged.
func (w *helperWriter) loggedColumns() []string {
	if w.Format1 {
		return w.Watched
	}
	_, unique := w.logVictims()
	return slices.Concat(w.Watched, unique)
}

func (w *helperWriter) addTable(role, columns string) {
	w.helpers = append(w.helpers, Object{Type: "table", Name: HelperName(w.ID, role), SQL: "(" + columns + ")"})
}

func (w *helperWriter) addTrigger(role, event, condition, body string) {
	text := event + " ON " + sql.Quote(w.Name)
	if condition != "" {
		text += " WHEN " + condition
	}
	w.helpers = append(w.helpers, Object{Type: "trigger", Name: HelperName(w.ID, role), SQL: text + " BEGIN " + body + "END"})
}

func (w *helperWriter) insertIntoLog() string {
	return "INSERT INTO " + w.log + "(token, " + w.logColumns("") + ") "
}

func (w *helperWriter) logKey(key string) string {
	return w.insertIntoLog() + "VALUES (random(), " + key + "); "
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
func (w *helperWriter) incomingKey() string {
	if !w.WithoutRowid {
		return w.keyList("new.")
	}
	return sql.ParseExpr(w.keyList("")).MapColumns(w.incoming)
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
	return slices.ContainsFunc(names, func(name string) bool {
		column := t.Column(name)
		return column != nil && column.generated
	})
}

// beforeUpdateOf lists every column if one is generated, since any may feed it.
func (t *Table) beforeUpdateOf(names []string) string {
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
	return "BEFORE UPDATE OF " + strings.Join(quoted, ", ")
}

package sql

// Verb is the kind of a schema statement, as far as it concerns an index.
type Verb uint8

// The verbs.
const (
	OtherDDL Verb = iota
	CreateIndex
	CreateTrigger
	CreateRelation // a table or a view, which share a name space with indexes
	DropIndex
	DropTrigger
	DropTable
	Reindex
)

// DDL is the head of a schema statement.
type DDL struct {
	Verb         Verb
	Schema, Name string
	Conditional  bool // it has IF EXISTS or IF NOT EXISTS
	Temporary    bool

	// The rest is for CreateIndex.
	Unique bool
	Table  string
	Method string // folded; empty without USING
	Keys   []Expr
	Where  Expr
	Plain  string // the statement without USING and its method
	// Repeatable says that USING comes before ON, as GORM writes it. GORM looks for
	// its indexes in sqlite_schema, and so creates ours again at each migration.
	Repeatable bool
}

// ParseDDL reads the head of a statement of kind Schema.
func ParseDDL(text string) DDL {
	e := ParseExpr(text)
	var d DDL
	switch first := e.first(); {
	case first.is("create"):
		d.create(e.skip(1))
	case first.is("drop"):
		verb := map[string]Verb{"index": DropIndex, "trigger": DropTrigger, "table": DropTable}[Fold(e.at(e.from+1).text)]
		if d.name(e.skip(2)).Empty() {
			d.Verb = verb
		}
	case first.is("reindex"):
		if d.name(e.skip(1)).Empty() {
			d.Verb = Reindex
		}
	}
	return d
}

func (d *DDL) name(e Expr) (rest Expr) {
	if e.first().is("if") && e.at(e.from+1).isAny("not", "exists") {
		d.Conditional = true
		e = e.slice(e.find(func(i int) bool { return e.at(i).is("exists") })+1, e.to)
	}
	d.Schema, d.Name, rest = qualifiedName(e)
	return rest
}

func (d *DDL) create(e Expr) {
	d.Unique, d.Temporary = e.first().is("unique"), e.first().isAny("temp", "temporary")
	if d.Unique || d.Temporary || e.first().is("virtual") {
		e = e.skip(1)
	}
	rest := d.name(e.skip(1))
	switch {
	case e.first().is("index"):
		d.index(rest)
	case e.first().is("trigger"):
		d.Verb = CreateTrigger
	default:
		d.Verb = CreateRelation
	}
}

// index takes USING where PostgreSQL has it, before the keys, and where MySQL
// and some ORMs do, after the name or after the keys.
func (d *DDL) index(e Expr) {
	d.Verb, d.Plain = CreateIndex, e.syntax.text
	if using := e.findWord("using"); e.at(using + 1).isName() {
		d.Method, d.Repeatable = Fold(e.at(using+1).value()), using < e.findWord("on")
		d.Plain = Apply(d.Plain, []Edit{{e.slice(using, using+2).Span(), " "}})
	}
	d.Table = e.at(e.findWord("on") + 1).value()
	d.Keys = e.inside(e.find(func(i int) bool { return e.at(i).is("(") })).List()
	d.Where = e.slice(e.findWord("where")+1, e.to)
}

// ViewSelect returns a SELECT that is the same as the view that text creates.
func ViewSelect(text string) string {
	e := ParseExpr(text)
	as := e.findWord("as")
	body := e.slice(as+1, e.to).Text()
	if columns := e.at(as - 1); columns.is(")") {
		return "WITH _biscuit_view" + e.slice(columns.pair, as).Text() + " AS (" + body + ") SELECT * FROM _biscuit_view"
	}
	return body
}

// TriggerColumns returns the columns after UPDATE OF in a CREATE TRIGGER.
func TriggerColumns(text string) []string {
	e := ParseExpr(text)
	return names(e.slice(e.findWord("update")+2, e.findWord("on")))
}

// Pragma returns the folded name of a PRAGMA, or "" for another statement, and
// whether it is given a value.
func Pragma(text string) (name string, hasValue bool) {
	e := ParseExpr(text)
	if !e.first().is("pragma") {
		return "", false
	}
	_, name, _ = qualifiedName(e.skip(1))
	return Fold(name), e.Has("=", "(")
}

// VacuumTarget returns the database that a VACUUM rewrites, or "" for VACUUM INTO.
func VacuumTarget(text string) string {
	switch e := ParseExpr(text).skip(1); {
	case e.Has("into"):
		return ""
	case e.Empty():
		return "main"
	default:
		return e.first().value()
	}
}

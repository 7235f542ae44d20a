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
	// Extended says that it has syntax which SQLite lacks. Plain leaves that out.
	Extended bool

	IndexDefinition // for CreateIndex

	text       string
	extensions []Edit
}

// ParseDDL reads the head of a statement of kind Schema.
func ParseDDL(text string) DDL {
	e := ParseExpr(text)
	d := DDL{text: text}
	switch first := e.first(); {
	case first.is("create"):
		d.create(e.skip(1))
	case first.is("drop"):
		d.drop(e.skip(1))
	case first.is("reindex"):
		d.reindex(e.skip(1))
	}
	return d
}

// Plain returns the statement in SQLite's syntax. An index that the statement
// leaves unnamed must first be given a Name.
func (d DDL) Plain() string {
	edits := append([]Edit(nil), d.extensions...)
	if d.nameSpan != (Span{}) {
		name := Spell(d.Name)
		if d.Schema != "" {
			name = Spell(d.Schema) + "." + name
		}
		edits = append(edits, Edit{d.nameSpan, " " + name + " ON "})
	}
	return Apply(d.text, edits)
}

// omit notes tokens that SQLite would not accept.
func (d *DDL) omit(e Expr) {
	d.Extended = true
	d.extensions = append(d.extensions, Edit{e.Span(), " "})
}

// omitFirst omits a run's first token, and returns the rest.
func (d *DDL) omitFirst(e Expr) Expr {
	d.omit(e.slice(e.from, e.from+1))
	return e.skip(1)
}

// concurrently skips that word where a name follows. By itself it is a name, as
// it is in SQLite.
func (d *DDL) concurrently(e Expr) Expr {
	if e.first().is("concurrently") && e.skip(1).first().isName() {
		return d.omitFirst(e)
	}
	return e
}

// condition skips IF EXISTS or IF NOT EXISTS.
func (d *DDL) condition(e Expr) Expr {
	d.Conditional = e.first().is("if") && e.skip(1).first().isAny("not", "exists")
	if !d.Conditional {
		return e
	}
	exists := e.find(func(i int) bool { return e.at(i).is("exists") })
	return e.slice(exists+1, e.to)
}

func (d *DDL) name(e Expr) (rest Expr) {
	d.Schema, d.Name, rest = qualifiedName(d.condition(e))
	return rest
}

func (d *DDL) create(e Expr) {
	d.Unique, d.Temporary = e.first().is("unique"), e.first().isAny("temp", "temporary")
	if d.Unique || d.Temporary || e.first().is("virtual") {
		e = e.skip(1)
	}
	switch {
	case e.first().is("index"):
		d.Verb = CreateIndex
		d.index(e.skip(1))
	case e.first().is("trigger"):
		d.Verb = CreateTrigger
		d.name(e.skip(1))
	default:
		d.Verb = CreateRelation
		d.name(e.skip(1))
	}
}

var dropVerbs = map[string]Verb{"index": DropIndex, "trigger": DropTrigger, "table": DropTable}

func (d *DDL) drop(e Expr) {
	verb := dropVerbs[Fold(e.first().text)]
	e = e.skip(1)
	if verb == DropIndex {
		e = d.concurrently(e)
	}
	if rest := d.name(e); rest.Empty() {
		d.Verb = verb
	}
}

func (d *DDL) reindex(e Expr) {
	if e.first().isAny("index", "table") && e.skip(1).first().isName() {
		e = d.concurrently(d.omitFirst(e))
	}
	if rest := d.name(e); rest.Empty() {
		d.Verb = Reindex
	}
}

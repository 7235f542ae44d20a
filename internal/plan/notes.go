package plan

import (
	"maps"
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Note says why a search has no index, and what would give it one.
type Note struct {
	// Term is the search as it was written.
	Term string
	// Cure is a CREATE INDEX, or else the reason why none would do and a form that would.
	Cure string
}

// Notes returns one for each search of a statement that a method would serve, that no
// index does, and for which SQLite scans the table.
func Notes(conn *heap.Conn, schema Schema, text string) (notes []Note) {
	p := &planner{Plan: None(text), conn: conn, schema: schema}
	p.run()
	if !p.outline() {
		return nil
	}
	own, err := Explain(conn, p.Written, p.typicalArgs())
	if err != nil {
		return nil
	}
	for _, block := range p.query.Blocks {
		for _, term := range p.searchesOf(block) {
			if cure := p.cureFor(block, term, own); cure != "" {
				notes = appendNew(notes, Note{bracketed(term.Text()), cure})
			}
		}
	}
	return notes
}

// outline parses a statement that planning has not, and reports whether it could.
func (p *planner) outline() (ok bool) {
	if p.query == nil {
		p.query, ok = sql.Parse(p.Written)
		return ok
	}
	return true
}

// searchesOf returns the terms of a block's WHERE and ON that some method wants.
func (p *planner) searchesOf(block *sql.Block) (terms []*sql.Condition) {
	clauses := []sql.Expr{block.Where}
	for _, source := range block.Sources {
		clauses = append(clauses, source.On)
	}
	for _, clause := range clauses {
		if clause.Empty() {
			continue
		}
		for _, term := range p.condition(clause).Leaves() {
			if term = asSearch(term); wanting(term) != nil && len(term.Subject.Refs()) > 0 {
				terms = append(terms, term)
			}
		}
	}
	return terms
}

// asSearch gives a call that searches text the operator that it stands for.
func asSearch(term *sql.Condition) *sql.Condition {
	name, args, _ := term.Subject.Call()
	op, isOperator := operatorFunctions[name]
	switch {
	case len(args) >= 2 && isOperator:
		return &sql.Condition{Op: op, Term: term.Term, Subject: args[1], Values: args[:1]}
	case len(args) == 2 && name == "instr":
		return &sql.Condition{Op: sql.Contains, Term: term.Term, Subject: args[0], Values: args[1:]}
	}
	return term
}

func wanting(term *sql.Condition) *method.Method {
	for _, m := range method.All() {
		if m.Wants != nil && m.Wants(term) {
			return m
		}
	}
	return nil
}

// cureFor returns "" if the term has an index, or needs none.
func (p *planner) cureFor(block *sql.Block, term *sql.Condition, own SQLitePlan) string {
	sources := p.sourcesOf(block, term.Subject.Refs())
	if p.isServed(term) || len(sources) == 0 {
		return ""
	}
	source := sources[0]
	if p.describe(source) == nil {
		return p.cureInside(source)
	}
	if !slices.ContainsFunc(sources, own.scans) || source.NotIndexed || source.IndexedBy != "" {
		return ""
	}
	for _, name := range term.Term.Functions() {
		if p.trust(name) == heap.Foreign {
			return name + "() is the application's own function; no index can know what it gives"
		}
	}
	if slices.ContainsFunc(term.Values, func(v sql.Expr) bool { return slices.Contains(p.sourcesOf(block, v.Refs()), source) }) {
		return "its pattern comes from the same row; pass it as a parameter, or select it from another table"
	}
	if create := p.missingIndex(block, term); create != "" {
		return create
	}
	return p.formToUse(block, source, term)
}

// isServed reports whether some path's predicate has the term.
func (p *planner) isServed(term *sql.Condition) bool {
	served, text := false, strings.Trim(bracketed(term.Text()), "()")
	for _, path := range p.Paths {
		path.Predicate.walk(func(n *Predicate) { served = served || strings.Contains(n.Label, text) })
	}
	return served
}

// cureInside is for a term on the result of a subquery, a view or a virtual table.
func (p *planner) cureInside(source *sql.Source) string {
	if len(source.Arms) == 0 {
		return ""
	}
	return "it tests a subquery's result; index the column inside, and test it before any LIMIT or GROUP BY"
}

// missingIndex returns a CREATE INDEX for what the term searches, if that lacks one.
func (p *planner) missingIndex(block *sql.Block, term *sql.Condition) string {
	m := wanting(term)
	var statements []string
	for _, source := range block.Sources {
		var keys []string
		for _, key := range p.keysOf(searched(term)) {
			if p.isOf(block, source, key) && !p.hasKey(block, source, key, term) {
				keys = appendNew(keys, key.MapColumns(func(ref sql.Ref) string { return sql.Spell(ref.Column) }))
			}
		}
		if keys != nil {
			statements = append(statements, "CREATE INDEX ON "+sql.Spell(source.Name)+" USING "+m.Name+" ("+strings.Join(keys, ", ")+")"+optionsFor(m, term))
		}
	}
	return strings.Join(statements, "; ")
}

// optionsFor returns the WITH that an index needs for a term, if any.
func optionsFor(m *method.Method, term *sql.Condition) string {
	if m.Needs == nil {
		return ""
	}
	var options []string
	for name, setting := range m.Needs(term) {
		options = append(options, name+" = '"+setting+"'")
	}
	if options == nil {
		return ""
	}
	slices.Sort(options)
	return " WITH (" + strings.Join(options, ", ") + ")"
}

// searched returns the expression in which a term looks for something. Of a function's
// arguments, that is the first with a column.
func searched(term *sql.Condition) sql.Expr {
	_, args, _ := term.Subject.Call()
	i := slices.IndexFunc(args, func(arg sql.Expr) bool { return len(arg.Refs()) > 0 })
	if term.Op.ReadsText() || i < 0 {
		return term.Subject
	}
	return args[i]
}

// keysOf returns what is left of an expression once the rules have taken it apart.
func (p *planner) keysOf(e sql.Expr) (keys []sql.Expr) {
	e, _ = p.uncased(e)
	var parts []sql.Expr
	switch o := sql.ParseOperand(e); {
	case len(e.Refs()) == 0:
		return nil
	case o.Kind == sql.Collate, o.Kind == sql.Selected, isCastToText(o), p.isCall(o, 1, "trim", "ltrim", "rtrim") && len(o.Args) == 1:
		parts = o.Args
	case o.Is(sql.Binary, "||"), p.isCall(o, 2, "concat", "concat_ws", "coalesce", "ifnull"):
		parts = o.Args
	default:
		return []sql.Expr{e}
	}
	for _, part := range parts {
		keys = append(keys, p.keysOf(part)...)
	}
	return keys
}

// isOf reports whether an index on a source could have the key.
func (p *planner) isOf(block *sql.Block, source *sql.Source, key sql.Expr) bool {
	sources := p.sourcesOf(block, key.Refs())
	return len(sources) == 1 && sources[0] == source && p.describe(source) != nil && p.isPlain(key) && len(key.ParamNumbers()) == 0
}

// hasKey reports whether an index of the method that wants a term has a key, for all rows.
func (p *planner) hasKey(block *sql.Block, source *sql.Source, key sql.Expr, term *sql.Condition) bool {
	m, table := wanting(term), p.tables[source]
	if table == nil {
		return false
	}
	t := p.newTranslator((&Path{Table: table, block: block, source: source}).scope())
	for _, column := range table.Columns {
		if _, ok := (&offer{t, column}).Key(key); ok && column.Index.Method == m.Name && column.Index.Where == "" && hasOptions(column.Index, m, term) {
			return true
		}
	}
	return false
}

func hasOptions(index *catalog.Index, m *method.Method, term *sql.Condition) bool {
	return m.Needs == nil || maps.EqualFunc(index.Options, m.Needs(term), strings.EqualFold)
}

// formToUse explains why an index that has the key does not serve.
func (p *planner) formToUse(block *sql.Block, source *sql.Source, term *sql.Condition) string {
	table := p.tables[source]
	if table == nil {
		return "no index can hold what it searches; search a column, or an expression of one table's columns"
	}
	in := (&Path{Table: table, block: block, source: source}).scope()
	alone, _ := p.newTranslator(in).translate(term, false)
	switch {
	case !alone.usesIndex() && !p.allConstant(term.Values):
		return "its pattern cannot be listed beforehand; pass it as a parameter, or select it from another table"
	case !alone.usesIndex():
		return "no rule reaches the key through this expression; create an index on the whole expression"
	case slices.ContainsFunc(block.Sources, func(s *sql.Source) bool { return s != source && s.Join != sql.InnerJoin && s.On.Contains(term.Term) }):
		return "an outer join keeps this table's rows whatever ON says; move it to WHERE if it should filter them"
	case block.Nullable(source):
		return "an outer join's row of NULLs may pass; search the table in a subquery, or in ON"
	}
	return "a row that lacks the text may pass too, through NOT, a comparison, or a branch of OR that scans; index that branch's column"
}

package exec

import (
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
	"github.com/biscuitsql/biscuitsql/visibility"
)

// maxSites lets a set of sites be the bits of a number.
const maxSites = 32

// plan is what is known of a statement before its arguments are.
type plan struct {
	generation   int
	schemas      []string // the databases that it must pin
	usesMain     bool     // one of its tables is there
	targetSchema string   // the one that it writes
	sites        []*site
	refusal      error // why an INDEXED BY cannot be honoured

	// written is the statement less our hints, and text has them and its views inlined.
	written, text string
	query         *sql.Query
	hints         []sql.Edit // they remove INDEXED BY where it names our index
	shape         *heap.Shape
	params        map[int]string
	// opaque says that it calls one of the application's functions, which must not run twice.
	opaque bool
	// fallible says that it has an expression that fails on some values.
	fallible bool
	isSketch bool

	variants map[siteSet]*variant
}

// siteSet has a bit for each site, by its number.
type siteSet uint32

// planner makes one plan.
type planner struct {
	*plan
	session  *Session
	settings *settings
	tables   map[*sql.Source]*visibility.Reader
	trees    map[sql.Expr]*sql.Condition
	err      error
}

// planFor returns the statement's plan for this generation. Loading a catalog may
// start a new one, and then the plan is made again.
func (s *Session) planFor(c *call) (*plan, error) {
	st := c.st
	for tries := 0; st.plan == nil || st.plan.generation != s.conn.Generation(); tries++ {
		st.dropPlan()
		p := &planner{plan: &plan{generation: s.conn.Generation(), schemas: []string{"main"}}, session: s}
		if p.written = st.Text; st.Explain {
			p.written = sql.Explained(st.Text)
		}
		switch {
		case tries >= 4:
		case st.Kind == sql.Write && !st.Explain && c.seesEarlierChanges():
			// Explaining a write resets changes(). Failing to restore it must not fail the statement.
			_ = s.conn.Unnoticed(func() error { p.make(false); return nil })
		default:
			p.make(st.wantsSketch())
		}
		if p.err != nil {
			p.close()
			return nil, p.err
		}
		st.plan = p.plan
	}
	return st.plan, nil
}

// seesEarlierChanges reports whether the count of the write before this one may still
// be seen: go-sqlite3's Exec gives it for a RETURNING, and its Query may run nothing.
func (c *call) seesEarlierChanges() bool {
	text := sql.Fold(c.st.Text)
	return strings.Contains(text, "changes") || c.query != strings.Contains(text, "returning") || len(c.args) < c.st.Params
}

func (p *planner) make(sketch bool) {
	if !p.mayHaveIndexes() {
		return
	}
	if p.settings = p.session.settings(); p.settings.unusual || namesHelper(p.written) || !p.parse() {
		return
	}
	if sketch && p.sketch() {
		return
	}
	for _, block := range p.query.Blocks {
		for _, source := range block.Sources {
			if reader := p.tables[source]; reader != nil && !source.NotIndexed {
				p.addSites(block, source, reader)
			}
		}
	}
	if target := p.query.Target; target != nil {
		c, object := p.findRelation(target.Schema, target.Name)
		if object == nil {
			p.sites, p.refusal = nil, nil
			return
		}
		p.targetSchema = c.Schema
	}
	if len(p.sites) == 0 || p.refusal != nil {
		return
	}
	if p.params = p.query.All.Params(); !p.isUseful() { // EXPLAIN binds them all the same.
		return
	}
	p.noteEffects()
	if !p.describe() {
		p.sites = nil
		return
	}
	p.weighSites()
}

// namesHelper finds a string in double quotes that a rewrite would turn into a column.
func namesHelper(text string) bool { return strings.Contains(sql.Fold(text), `"`+heap.Prefix) }

func (p *planner) trust(function string) heap.Trust { return p.session.conn.Trust(function) }

func (p *planner) catalog(schema string) *catalog.Catalog {
	c, err := p.session.catalog(schema)
	if err != nil {
		p.err = err
		return &catalog.Catalog{}
	}
	return c
}

func (p *planner) mayHaveIndexes() bool {
	return len(p.catalog("main").Tables) > 0 || len(p.catalog("temp").Tables) > 0 || len(p.session.current().schemas) > 2
}

// findRelation finds a name as SQLite does.
func (p *planner) findRelation(schema, name string) (*catalog.Catalog, *heap.Object) {
	for _, schema := range p.session.searchPath(schema) {
		c := p.catalog(schema)
		if !slices.Contains(p.schemas, schema) && (schema != "temp" || len(c.Tables) > 0) {
			p.schemas = append(p.schemas, schema) // Main's pin tells of changes to temp.
		}
		if object := c.Objects.Find(name, "table", "view"); object != nil {
			p.usesMain = p.usesMain || schema == "main"
			return c, object
		}
	}
	return nil, nil
}

// maxViewDepth bounds the views within views that are inlined.
const maxViewDepth = 4

// parse outlines the statement, with the views over indexed tables inlined.
func (p *planner) parse() (ok bool) {
	p.text = p.written
	for depth := 0; ; depth++ {
		if p.query, ok = sql.Parse(p.text); !ok {
			return false
		}
		views := p.findTables()
		if p.hints = p.findHints(); depth == 0 {
			p.written = sql.Apply(p.written, p.hints)
		}
		if len(views) == 0 || depth == maxViewDepth {
			return len(p.tables) > 0
		}
		p.text = sql.Apply(p.text, views)
	}
}

// findTables notes the sources that are indexed, and returns edits that inline views.
func (p *planner) findTables() (views []sql.Edit) {
	p.tables = map[*sql.Source]*visibility.Reader{}
	for _, block := range p.query.Blocks {
		for _, source := range block.Sources {
			if source.Name == "" {
				continue
			}
			switch c, object := p.findRelation(source.Schema, source.Name); {
			case object == nil:
			case object.Type == "view" && source != p.query.Target && !source.NotIndexed && source.IndexedBy == "":
				views = p.inline(views, source, c, object)
			case c.ByName(object.Name) != nil:
				if reader := p.session.readers[readerKey{c.Schema, c.ByName(object.Name).ID}]; reader != nil {
					p.tables[source] = reader
				}
			}
		}
	}
	return views
}

func (p *planner) findHints() (removals []sql.Edit) {
	for source, reader := range p.tables {
		if forcedIndex(source, reader) != "" {
			removals = append(removals, sql.Edit{Span: source.Hint, Text: " "})
		}
	}
	return removals
}

// inline replaces a view by its SELECT, unless a name in that would then mean
// something else: a view sees only its own database, and no common table. It
// also names a rowid after the primary key, which a subquery does not.
func (p *planner) inline(views []sql.Edit, source *sql.Source, c *catalog.Catalog, view *heap.Object) []sql.Edit {
	text := sql.ViewSelect(view.SQL)
	body := sql.ParseExpr(text)
	if p.query.Shadows(body) || mentionsRowid(body) || !p.reachesIndex(c, body, 0) {
		return views
	}
	for _, schema := range p.session.searchPath("") {
		if schema == c.Schema {
			break
		}
		if slices.ContainsFunc(p.catalog(schema).Objects, func(o heap.Object) bool { return body.Mentions(o.Name) > 0 }) {
			return views
		}
	}
	if text = "(" + text + ")"; !source.Aliased {
		text += " AS " + sql.Quote(source.Name)
	}
	return append(views, sql.Edit{Span: source.Span, Text: text + " "})
}

func (p *planner) reachesIndex(c *catalog.Catalog, body sql.Expr, depth int) bool {
	return c.Schema == "temp" || slices.ContainsFunc(c.Objects, func(o heap.Object) bool {
		switch {
		case o.Type == "table":
			return c.ByName(o.Name) != nil && body.Mentions(o.Name) > 0
		case o.Type != "view" || depth == maxViewDepth || body.Mentions(o.Name) == 0:
			return false
		}
		return p.reachesIndex(c, sql.ParseExpr(sql.ViewSelect(o.SQL)), depth+1)
	})
}

// describe takes the columns from the statement as it was written, since a
// rewrite changes the names of some. It reports false if SQLite rejects it.
func (p *planner) describe() bool {
	stmt, err := p.variant(0).take(p.session.conn)
	if err != nil {
		if len(p.hints) > 0 {
			p.refusal = err
		}
		return false
	}
	p.shape = stmt.Shape()
	p.variant(0).put(stmt)
	return true
}

func (p *plan) close() {
	for _, v := range p.variants {
		v.close()
	}
	for _, site := range p.sites {
		site.probe.close()
	}
}

package plan

import (
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
)

// findTables outlines the statement, with the views over indexed tables inlined,
// and reports whether it names an indexed table.
func (p *planner) findTables() (ok bool) {
	if !p.mayHaveIndexes() || namesHelper(p.Written) {
		return false
	}
	p.text = p.Written
	for depth := 0; ; depth++ {
		p.query, ok = sql.Parse(p.text)
		if !ok {
			return false
		}
		views := p.resolveSources()
		p.hints = p.findHints()
		if depth == 0 {
			p.Written = sql.Apply(p.Written, p.hints)
		}
		if len(views) == 0 || depth == maxViewDepth {
			return len(p.tables) > 0 || p.query.Target != nil
		}
		p.text = sql.Apply(p.text, views)
	}
}

func (p *planner) mayHaveIndexes() bool {
	return !p.catalog("main").IsEmpty() || !p.catalog("temp").IsEmpty() || len(p.schema.Schemas()) > 2
}

// namesHelper finds a string in double quotes that a rewrite would turn into a column.
func namesHelper(text string) bool { return strings.Contains(sql.Fold(text), `"`+heap.Prefix) }

// findTarget notes what a write changes, and reports whether an index may narrow anything.
func (p *planner) findTarget() bool {
	if target := p.query.Target; target != nil {
		c, object := p.findRelation(target.Schema, target.Name)
		if object == nil {
			return false
		}
		p.TargetSchema, p.Target = c.Schema, indexed(c, object)
	}
	return len(p.tables) > 0
}

// indexed returns nil unless the object is a table with an index that holds something.
func indexed(c *catalog.Catalog, object *heap.Object) *catalog.Table {
	if t := c.ByName(object.Name); t != nil && t.Feed != nil {
		return t
	}
	return nil
}

// findRelation finds a name as SQLite does.
func (p *planner) findRelation(qualifier, name string) (*catalog.Catalog, *heap.Object) {
	for _, schema := range p.schema.SearchPath(qualifier) {
		c := p.catalog(schema)
		if schema != "temp" || !c.IsEmpty() { // Main's pin tells of changes to temp.
			p.Consulted = appendNew(p.Consulted, schema)
		}
		if object := c.Objects.Find(name, "table", "view"); object != nil {
			p.Reads = appendNew(p.Reads, schema)
			return c, object
		}
	}
	return nil, nil
}

func appendNew[T comparable](list []T, item T) []T {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}

// resolveSources notes the sources that are indexed, and returns edits that inline views.
func (p *planner) resolveSources() (views []sql.Edit) {
	p.tables = map[*sql.Source]*catalog.Table{}
	for _, block := range p.query.Blocks {
		for _, source := range block.Sources {
			if source.Name == "" {
				continue
			}
			switch c, object := p.findRelation(source.Schema, source.Name); {
			case object == nil:
			case object.Type == "view" && source != p.query.Target && !source.NotIndexed && source.IndexedBy == "":
				views = p.inline(views, source, c, object)
			case indexed(c, object) != nil:
				p.tables[source] = indexed(c, object)
			}
		}
	}
	return views
}

func (p *planner) findHints() (removals []sql.Edit) {
	for source, table := range p.tables {
		if hintedIndex(source, table) != nil {
			removals = append(removals, sql.Edit{Span: source.Hint, Text: " "})
		}
	}
	return removals
}

// hintedIndex returns the one of our indexes that a source's INDEXED BY names, or nil.
func hintedIndex(source *sql.Source, table *catalog.Table) *catalog.Index {
	for _, index := range table.Indexes {
		if sql.SameName(index.Name, source.IndexedBy) && !index.Dormant {
			return index
		}
	}
	return nil
}

// maxViewDepth bounds the views within views that are inlined.
const maxViewDepth = 4

// inline replaces a view by its SELECT, unless a name in that would then mean
// something else: a view sees only its own database, and no common table. It
// also names a rowid after the primary key, which a subquery does not.
func (p *planner) inline(views []sql.Edit, source *sql.Source, c *catalog.Catalog, view *heap.Object) []sql.Edit {
	text := sql.ViewSelect(view.SQL)
	body := sql.ParseExpr(text)
	if p.query.Shadows(body) || mentionsRowid(body) || !p.reachesIndex(c, body, 0) {
		return views
	}
	for _, schema := range p.schema.SearchPath("") {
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
			return body.Mentions(o.Name) > 0 && c.IsIndexed(o.Name)
		case o.Type != "view" || depth == maxViewDepth || body.Mentions(o.Name) == 0:
			return false
		}
		return p.reachesIndex(c, sql.ParseExpr(sql.ViewSelect(o.SQL)), depth+1)
	})
}

package sql

import "slices"

// A statement past these limits goes to SQLite as it is.
const (
	maxText   = 1 << 20
	maxTokens = 20_000
	maxDepth  = 64
	maxParam  = 1 << 18
)

// Parse outlines a statement. It reports false for one that it does not follow.
// It does not check the grammar: what is built from its outline keeps the
// statement's own text, so SQLite still does.
func Parse(text string) (*Query, bool) {
	if len(text) > maxText {
		return nil, false
	}
	s := newSyntax(text)
	if !s.balanced || len(s.tokens) > maxTokens || s.depth > maxDepth || slices.ContainsFunc(s.tokens, isBadParam) {
		return nil, false
	}
	p := parser{query: &Query{All: s.statement()}}
	p.statement(p.query.All)
	p.linkCommonTables()
	return p.query, !p.lost
}

func isBadParam(t syntaxToken) bool {
	return t.kind == tokenParam && (t.param < 1 || t.param > maxParam)
}

// Explained returns what follows EXPLAIN QUERY PLAN.
func Explained(text string) string {
	lex := newLexer(text)
	for t := lex.next(); t.kind != tokenEnd && !t.is("plan"); {
		t = lex.next()
	}
	return text[lex.pos:]
}

type parser struct {
	query *Query
	scope *scope
	lost  bool
}

// scope is the common tables of one WITH, which all see one another.
type scope struct {
	tables []*commonTable
	outer  *scope
}

type commonTable struct {
	name    string
	columns []string
	arms    []*Block
	body    Expr
}

func (p *parser) statement(e Expr) {
	all := e
	e = p.with(e)
	p.query.with = all.slice(all.from, e.from)
	switch first := e.first(); {
	case first.isAny("insert", "replace"):
		p.insert(e)
	case first.is("update"):
		p.update(e)
	case first.is("delete"):
		p.query.Top = p.search(p.target(e.skip(2)), &Block{})
	default:
		p.query.Top = only(p.compound(e))
	}
}

func (p *parser) with(e Expr) Expr {
	if !e.first().is("with") {
		return e
	}
	p.scope = &scope{outer: p.scope}
	if e = e.skip(1); e.first().is("recursive") {
		e = e.skip(1)
	}
	for {
		as := e.findWord("as")
		open := e.slice(as, e.to).find(func(i int) bool { return e.at(i).is("(") })
		table := &commonTable{name: e.first().value()}
		if e.at(e.from + 1).is("(") {
			table.columns = names(e.inside(e.from + 1))
		}
		p.scope.tables, p.query.tables = append(p.scope.tables, table), append(p.query.tables, table)
		table.body = e.inside(open)
		table.arms = p.subquery(table.body)
		if e = e.slice(e.at(open).pair+1, e.to); !e.first().is(",") {
			return e
		}
		e = e.skip(1)
	}
}

func names(list Expr) []string {
	var all []string
	for _, item := range list.List() {
		all = append(all, item.first().value())
	}
	return all
}

func (p *parser) linkCommonTables() {
	for _, block := range p.query.Blocks {
		for _, source := range block.Sources {
			table := source.scope.find(source.Name)
			if table == nil || source.Schema != "" {
				continue
			}
			if p.query.All.Mentions(table.name) == 2 { // its definition, and this use
				source.Arms, source.Columns = table.arms, table.columns
			}
			source.Name = ""
		}
	}
}

func (s *scope) find(name string) *commonTable {
	for ; s != nil; s = s.outer {
		for _, table := range s.tables {
			if SameName(table.name, name) {
				return table
			}
		}
	}
	return nil
}

// only returns the block of a SELECT that has just one.
func only(arms []*Block) *Block {
	if len(arms) != 1 {
		return nil
	}
	return arms[0]
}

func (p *parser) subquery(e Expr) []*Block {
	outer := p.scope
	defer func() { p.scope = outer }()
	return p.compound(p.with(e))
}

// nested parses the subqueries in e.
func (p *parser) nested(e Expr) {
	for i := e.from; i < e.to; i++ {
		if e.at(i).is("(") && e.inside(i).isSelect() {
			for _, block := range p.subquery(e.inside(i)) {
				block.Exists = e.at(i-1).is("exists") && !block.Compound
				block.Scalar = !e.at(i-1).isAny("exists", "in")
			}
			i = e.at(i).pair
		}
	}
}

// compound returns the arms of a SELECT, or none if a LIMIT follows several.
func (p *parser) compound(e Expr) (blocks []*Block) {
	limit := e.findWord("limit")
	order := min(e.findWord("order"), limit)
	p.nested(e.slice(order, e.to))
	arms := e.slice(e.from, order)
	merged := arms.to > arms.find(func(i int) bool {
		return arms.at(i).isAny("union", "intersect", "except") && !arms.at(i+1).is("all")
	})
	for compound := false; ; compound = true {
		end := arms.findWord("union", "intersect", "except")
		block := p.core(arms.slice(arms.from, end))
		block.Compound, block.Merged = compound || end < arms.to, merged
		block.All, blocks = arms.slice(arms.from, end), append(blocks, block)
		if !block.Compound {
			block.All = e
			block.OrderBy, block.Limit = e.slice(order+2, limit).List(), e.slice(limit+1, e.to)
			block.OrderEnd = e.syntax.at(limit - 1).end()
			return blocks
		}
		if end == arms.to && limit < e.to {
			return nil
		}
		if end == arms.to {
			return blocks
		}
		if arms = arms.slice(end+1, arms.to); arms.first().is("all") {
			arms = arms.skip(1)
		}
	}
}

func (p *parser) core(e Expr) *Block {
	block := &Block{}
	if !e.first().is("select") {
		p.lost = p.lost || !e.first().is("values")
		p.nested(e)
		return block
	}
	if e = e.skip(1); e.first().isAny("distinct", "all") {
		block.Distinct, e = e.first().is("distinct"), e.skip(1)
	}
	window := e.find(func(i int) bool { return e.at(i).is("window") && e.at(i+1).isName() && e.at(i+2).is("as") })
	having := min(e.findWord("having"), window)
	group := min(e.findWord("group"), having)
	from := min(e.findWord("from", "where"), group)
	for _, item := range e.slice(e.from, from).List() {
		block.Results = append(block.Results, result(item))
	}
	block.GroupBy, block.Having = e.slice(group+2, having).List(), e.slice(having+1, window)
	p.nested(e.slice(e.from, from))
	p.nested(e.slice(group, e.to))
	return p.fromWhere(e.slice(from, group), block)
}

func result(e Expr) Result {
	last := e.at(e.to - 1)
	switch {
	case last.is("*") && e.at(e.to-2).is("."):
		return Result{Expr: e, Star: true, Table: e.at(e.to - 3).value()}
	case last.is("*"):
		return Result{Expr: e, Star: true}
	case e.at(e.to - 2).is("as"):
		return Result{Expr: e.slice(e.from, e.to-2), Alias: last.value()}
	case last.isName() && (last.role == boundary || last.role == operator) && e.to > e.from+1:
		return Result{Expr: e.slice(e.from, e.to-1), Alias: last.value()}
	}
	return Result{Expr: e}
}

// fromWhere parses "[FROM …] [WHERE …]".
func (p *parser) fromWhere(e Expr, block *Block) *Block {
	where := e.findWord("where")
	if e.first().is("from") {
		block.From = e.slice(e.from+1, where)
		p.sources(block.From, block)
	} else if where > e.from {
		p.lost = true
	}
	block.Where, block.End = e.slice(where+1, e.to), e.syntax.at(e.to-1).end()
	p.nested(block.Where)
	p.query.Blocks = append(p.query.Blocks, block)
	return block
}

// target reads the table that a statement writes, and returns what follows.
func (p *parser) target(e Expr) Expr {
	p.query.Target = &Source{}
	rest := p.alias(p.name(e, p.query.Target), p.query.Target, true)
	p.query.Target.Item = e.slice(e.from, rest.from)
	return p.hint(rest, p.query.Target)
}

func (p *parser) insert(e Expr) {
	e = p.target(e.slice(e.findWord("into")+1, e.to))
	if e.first().is("(") {
		e = e.slice(e.first().pair+1, e.to)
	}
	end := e.find(func(i int) bool {
		return e.at(i).is("returning") || e.at(i).is("on") && e.at(i+1).is("conflict") && e.at(i+2).isAny("(", "do")
	})
	p.leave(e.slice(end, e.to))
	if !e.first().is("default") {
		p.subquery(e.slice(e.from, end))
	}
}

func (p *parser) update(e Expr) {
	if e = e.skip(1); e.first().is("or") {
		e = e.skip(2)
	}
	e = p.target(e)
	search := e.findWord("from", "where", "returning", "order", "limit")
	p.leave(e.slice(e.from, search))
	p.query.Top = p.search(e.slice(search, e.to), &Block{})
}

// search parses what an UPDATE or DELETE has from FROM or WHERE on.
func (p *parser) search(e Expr, block *Block) *Block {
	end := e.findWord("returning", "order", "limit")
	p.leave(e.slice(end, e.to))
	block.Sources = []*Source{p.query.Target}
	return p.fromWhere(e.slice(e.from, end), block)
}

// leave passes over a clause that sees the statement's own changes. A common
// table that it reads may see them too.
func (p *parser) leave(e Expr) {
	p.lost = p.lost || p.query.Shadows(e)
}

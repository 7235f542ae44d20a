package sql

// sources parses the items of a FROM clause.
func (p *parser) sources(e Expr, block *Block) {
	for source := (&Source{}); !e.Empty() && !p.lost; source = (&Source{}) {
		source.scope = p.scope
		e = joinOperator(e, source)
		rest := p.alias(p.item(e, source), source, false)
		source.Item = e.slice(e.from, rest.from)
		e = p.constraint(p.hint(rest, source), source)
		block.Sources = append(block.Sources, source)
		p.lost = p.lost || !e.Empty() && !e.first().is(",") && !isJoinWord(e.first().token)
	}
}

func joinOperator(e Expr, source *Source) Expr {
	if e.first().is(",") {
		return e.skip(1)
	}
	for rest := e; isJoinWord(rest.first().token); rest = rest.skip(1) {
		t := rest.first()
		if t.is("join") {
			return rest.skip(1)
		}
		if t.isAny("left", "full") {
			source.Join |= LeftJoin
		}
		if t.isAny("right", "full") {
			source.Join |= RightJoin
		}
		source.Natural = source.Natural || t.is("natural")
	}
	return e
}

// item reads a table, a function's call, a subquery or a bracketed join.
func (p *parser) item(e Expr, source *Source) Expr {
	if !e.first().is("(") {
		if e = p.name(e, source); !e.first().is("(") {
			return e
		}
		source.Name = ""
	}
	if inner := e.inside(e.from); inner.isSelect() {
		source.Arms = p.subquery(inner)
	} else if source.Label != "" {
		p.nested(inner)
	}
	return e.slice(e.first().pair+1, e.to)
}

func (p *parser) name(e Expr, source *Source) Expr {
	p.lost = p.lost || !e.first().isName()
	var rest Expr
	source.Schema, source.Name, rest = qualifiedName(e)
	source.Label, source.Span = source.Name, Span{e.first().start, e.at(rest.from - 1).end()}
	return rest
}

func qualifiedName(e Expr) (schema, name string, rest Expr) {
	if e.at(e.from + 1).is(".") {
		schema, e = e.first().value(), e.skip(2)
	}
	return schema, e.first().value(), e.skip(1)
}

func (p *parser) alias(e Expr, source *Source, needsAS bool) Expr {
	if t := e.first(); t.is("as") {
		e = e.skip(1)
	} else if needsAS || !t.isName() || isJoinWord(t.token) || t.is("indexed") {
		return e
	}
	p.lost = p.lost || !e.first().isName()
	source.Label, source.Aliased = e.first().value(), true
	return e.skip(1)
}

func (p *parser) hint(e Expr, source *Source) Expr {
	switch {
	case e.first().is("not") && e.at(e.from+1).is("indexed"):
		source.NotIndexed = true
		return e.skip(2)
	case e.first().is("indexed"):
		p.lost = p.lost || !e.at(e.from+1).is("by") || !e.at(e.from+2).isName()
		source.IndexedBy, source.Hint = e.at(e.from+2).value(), e.slice(e.from, e.from+3).Span()
		return e.skip(3)
	}
	return e
}

func (p *parser) constraint(e Expr, source *Source) Expr {
	switch {
	case e.first().is("using"):
		source.Using = names(e.inside(e.from + 1))
		return e.slice(e.at(e.from+1).pair+1, e.to)
	case e.first().is("on"):
		end := e.find(func(i int) bool { t := e.at(i); return t.role == boundary && (t.is(",") || isJoinWord(t.token)) })
		source.On = e.slice(e.from+1, end)
		p.nested(source.On)
		return e.slice(end, e.to)
	}
	return e
}

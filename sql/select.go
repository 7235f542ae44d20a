package sql

// SimpleSelect outlines a subquery, with or without its brackets, that has only results,
// FROM and WHERE. Its parameters keep their numbers.
func (e Expr) SimpleSelect() (*Block, bool) {
	for e.isBracketed() {
		e = e.inside(e.from)
	}
	if !e.first().is("select") {
		return nil, false
	}
	p := parser{query: &Query{All: e}}
	block := only(p.compound(e))
	if p.lost || block == nil || block.Compound {
		return nil, false
	}
	return block, len(block.GroupBy)+len(block.OrderBy) == 0 && block.Having.Empty() && block.Limit.Empty()
}

// Call reports whether a source is a table-valued function. The name is folded.
func (s *Source) Call() (name string, args []Expr, ok bool) {
	if s.Name != "" || !s.Item.at(s.Item.from+1).is("(") {
		return "", nil, false
	}
	return s.Item.slice(s.Item.from, s.Item.syntax.after(s.Item.from+1)).Call()
}

// WrittenParams returns the parameters as they are written.
func (e Expr) WrittenParams() (params []string) {
	for i := e.from; i < e.to; i++ {
		if t := e.at(i); t.kind == tokenParam {
			params = append(params, t.text)
		}
	}
	return params
}

package exec

import (
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
)

// noteEffects finds what the statement may do besides give values, itself or
// through the views and the generated columns that it names.
func (p *planner) noteEffects() { p.noteEffectsOf(p.query.All, map[*heap.Object]bool{}) }

func (p *planner) noteEffectsOf(e sql.Expr, seen map[*heap.Object]bool) {
	functions := e.Functions()
	p.opaque = p.opaque || e.Mentions("biscuit_indexes") > 0 ||
		slices.ContainsFunc(functions, func(name string) bool { return p.trust(name) == heap.Foreign })
	p.fallible = p.fallible || slices.ContainsFunc(functions, mayFail)
	for _, c := range p.session.current().catalogs {
		for i := range c.Objects {
			o := &c.Objects[i]
			if (o.Type == "view" || o.Type == "table") && !seen[o] && e.Mentions(o.Name) > 0 {
				seen[o] = true
				if definition := p.session.definition(o); definition.Has("as") {
					p.noteEffectsOf(definition, seen)
				}
			}
		}
	}
}

func (s *Session) definition(o *heap.Object) sql.Expr {
	known := s.current().definitions
	if _, ok := known[o]; !ok {
		known[o] = sql.ParseExpr(o.SQL)
	}
	return known[o]
}

// mayFail names SQLite's functions that reject some text or number.
func mayFail(function string) bool {
	return strings.HasPrefix(function, "json") || strings.HasPrefix(function, "->") || function == "abs" || function == "sum"
}

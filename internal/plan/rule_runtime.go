package plan

import (
	"slices"
	"strconv"
	"strings"

	"github.com/biscuitsql/biscuitsql/sql"
)

// searchEachValue serves a pattern that comes from a subquery or from another table.
//
// An execution first lists every value that the pattern can take, and then searches
// once for each. A row that matches the pattern it is paired with is among those.
func (t *translator) searchEachValue(term *sql.Condition, negated bool) (*Predicate, bool) {
	if !term.Op.ReadsText() || negated || t.inner != nil || t.isConstant(term.Values[0]) || !t.allConstant(term.Values[1:]) {
		return nil, false
	}
	param, operand := t.spareParameter()
	each := *term
	each.Values = append([]sql.Expr{operand}, term.Values[1:]...)
	search, _ := t.translate(&each, false)
	if !search.usesIndex() {
		return nil, false
	}
	values := t.valuesOf(term.Values[0])
	if values == nil {
		return nil, false
	}
	return labelled(&Predicate{Values: values, Param: param, Args: []*Predicate{search}}, term), false
}

// spareParameter returns one that the statement does not have.
func (p *planner) spareParameter() (int, sql.Expr) {
	number := slices.Max(append(p.query.All.ParamNumbers(), 0)) + 1
	return number, sql.ParseExpr("?" + strconv.Itoa(number))
}

// valuesOf plans a query for the values of an expression in this block. Its columns
// may be of the other sources, or of those of one block around this one.
func (t *translator) valuesOf(e sql.Expr) *Plan {
	selected := "SELECT " + e.Standalone(nil)
	if e.HasQuery() || len(e.Refs()) == 0 {
		return t.subplan(selected) // SQLite rejects it if it is correlated.
	}
	for block := t.block; block != nil; block = t.blockAround(block) {
		sources := t.sourcesOf(block, e.Refs())
		switch {
		case len(sources) == 0 && !t.mayNameAlias(block, e):
			continue
		case len(sources) == 0, slices.Contains(sources, t.source), !t.canList(block, sources, e):
			return nil
		}
		return t.subplan(selected + t.fromAlone(block, sources))
	}
	return nil
}

// blockAround returns the block whose columns a subquery sees next after its own.
func (p *planner) blockAround(block *sql.Block) *sql.Block {
	// A block is listed after those inside it, but for those in its ORDER BY.
	var around *sql.Block
	for _, other := range p.query.Blocks {
		if other != block && other.All.Contains(block.All) && (around == nil || around.All.Contains(other.All)) {
			around = other
		}
	}
	if around == nil || slices.ContainsFunc(around.Sources, func(s *sql.Source) bool { return s.Item.Contains(block.All) }) {
		return nil
	}
	return around
}

// sourcesOf returns the sources of a block that some of the references may mean.
func (p *planner) sourcesOf(block *sql.Block, refs []sql.Ref) []*sql.Source {
	return slices.DeleteFunc(slices.Clone(block.Sources), func(source *sql.Source) bool {
		return !slices.ContainsFunc(refs, func(ref sql.Ref) bool {
			if ref.Table != "" {
				return sql.SameName(ref.Table, source.Label)
			}
			return p.mayHaveColumn(source, ref.Column)
		})
	})
}

// canList reports whether the rows of some sources alone give every value of an
// expression that can match. An outer join or an aggregate may also show it NULLs.
func (t *translator) canList(block *sql.Block, sources []*sql.Source, e sql.Expr) bool {
	if sharesColumns(block) || hasRightJoin(block) || mentionsRowid(e) {
		return false
	}
	seesNulls := block != t.block || slices.ContainsFunc(sources, block.Nullable)
	return !seesNulls || t.propagatesNull(e)
}

// propagatesNull reports whether an expression is NULL when any of its columns is.
func (p *planner) propagatesNull(e sql.Expr) bool {
	if _, isColumn := e.Column(); isColumn || p.isConstant(e) {
		return true
	}
	o := sql.ParseOperand(e)
	passesOn := o.Is(sql.Binary, "||") || p.isCall(o, 1, "lower", "upper", "trim")
	return passesOn && !slices.ContainsFunc(o.Args, func(arg sql.Expr) bool { return !p.propagatesNull(arg) })
}

// fromAlone returns FROM and WHERE for some of a block's sources, with the conditions
// that concern only them. Leaving a condition out can only add rows.
func (p *planner) fromAlone(block *sql.Block, sources []*sql.Source) string {
	var items []string
	for _, source := range sources {
		items = append(items, source.Item.Standalone(p.hints))
	}
	isOther := func(source *sql.Source) bool { return !slices.Contains(sources, source) }
	where := " WHERE 1"
	for _, c := range p.requiredBy(block) {
		e := sql.ParseExpr(c.SQL())
		concerned := p.sourcesOf(block, e.Refs())
		if len(concerned) > 0 && !slices.ContainsFunc(concerned, isOther) && p.isPlain(e) && !p.mayNameAlias(block, e) {
			where += " AND (" + e.Standalone(nil) + ")"
		}
	}
	return " FROM " + strings.Join(items, ", ") + where
}

// requiredBy returns the conjuncts of a block's WHERE, and of the ON of its inner joins.
func (p *planner) requiredBy(block *sql.Block) (conjuncts []*sql.Condition) {
	clauses := []sql.Expr{block.Where}
	for _, source := range block.Sources {
		if source.Join == sql.InnerJoin {
			clauses = append(clauses, source.On)
		}
	}
	for _, clause := range clauses {
		if !clause.Empty() {
			conjuncts = append(conjuncts, p.condition(clause).Conjuncts()...)
		}
	}
	return conjuncts
}

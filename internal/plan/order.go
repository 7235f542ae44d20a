package plan

import (
	"slices"
	"strconv"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Ranking narrows a path to the rows that come first in ORDER BY, and those that tie
// with them. Every other row sorts after these, so if they fill the page that LIMIT
// asks for, it is the page that all the rows would give.
type Ranking struct {
	Order  *method.Order
	Column *catalog.Column
	Label  string
	// Then has the next terms of ORDER BY that columns rank by, for the rows that tie.
	Then []*Ranking
	// Rowids is rowset.Order's.
	Rowids int
	// Page gives LIMIT's value, and then any OFFSET's.
	Page method.Constants
	// PageCheck is empty if each ranked row is sure to be one row of the result.
	// Otherwise it is a SELECT that has a row for each that the page gets from the set.
	PageCheck string
	// RunsQuery says that binding the order runs a subquery of the statement.
	RunsQuery bool

	block       *sql.Block // that has the LIMIT
	mayDropRows bool
}

// findRanking offers the table's columns the first ORDER BY with a LIMIT that the
// table's rows meet, in their own block or in one around it.
func (p *planner) findRanking(path *Path, in scope) {
	mayDropRows := !path.Exact || len(in.block.Sources) > 1
	for in.block.Limit.Empty() && p.isRowByRow(in.block) {
		outer, ok := p.scopeAround(in)
		if !ok {
			return
		}
		in = outer
		mayDropRows = mayDropRows || !in.block.Where.Empty() || len(in.block.Sources) > 1
	}
	block := in.block
	page := pageOf(block)
	if len(block.OrderBy) == 0 || in.nullable || !hasOrderer(in.table) || !p.isRowByRow(block) || !p.allConstant(page) {
		return
	}
	ranking := p.offerOrder(path, in, block.OrderBy[0])
	if ranking == nil {
		return
	}
	ranking.Page, ranking.block, ranking.mayDropRows = p.constants(method.Unconverted, page...), block, mayDropRows
	path.Ranking, path.Indexes = ranking, appendNew(path.Indexes, ranking.Column.Index)
	p.rankTies(path, in)
}

func pageOf(block *sql.Block) []sql.Expr {
	limit, offset := block.Page()
	if offset.Empty() {
		return []sql.Expr{limit}
	}
	return []sql.Expr{limit, offset}
}

func hasOrderer(table *catalog.Table) bool {
	return slices.ContainsFunc(table.Columns, func(c *catalog.Column) bool {
		_, ok := c.Indexer.(method.Orderer)
		return ok || isScorer(c)
	})
}

// offerOrder prefers the hinted index, and then the first.
func (p *planner) offerOrder(path *Path, in scope, ordering sql.Expr) (best *Ranking) {
	by := sql.ParseOrdering(ordering)
	term, ok := p.orderedBy(by.Term, in)
	if !ok {
		return nil
	}
	term, in = in.computedOrSame(term)
	by.Term = term
	if ranking := p.offerScores(path, in, by); ranking != nil {
		return ranking
	}
	t := p.newTranslator(in)
	for _, column := range in.table.Columns {
		orderer, ok := column.Indexer.(method.Orderer)
		if !ok || column.Membership || !p.covers(column.Index, path) || best != nil && !sql.SameName(column.Index.Name, in.hinted) {
			continue
		}
		scope := &orderOffer{offer: offer{translator: t, column: column}}
		if order := orderer.Order(by, scope); order != nil {
			best = &Ranking{Order: order, Column: column, Label: label(column, term.Text()), RunsQuery: scope.runsQuery}
		}
	}
	if best != nil && best.Column.Index.Where != "" {
		path.Predicate = and(path.Predicate, t.inPartialIndex(best.Column.Index))
	}
	return best
}

// covers reports whether an index has every row that passes a path's clause.
func (p *planner) covers(index *catalog.Index, path *Path) bool {
	if index.Where == "" || path.clause.Empty() {
		return index.Where == ""
	}
	t := p.newTranslator(path.scope())
	t.findPartialIndexes(p.condition(path.clause).Conjuncts())
	return t.repeats[index] != nil
}

// orderedBy returns the expression that a term of ORDER BY stands for. A number or a
// bare name means a result first, and a name inside an expression a column first.
func (p *planner) orderedBy(term sql.Expr, in scope) (sql.Expr, bool) {
	if o := sql.ParseOperand(term); o.Kind == sql.Collate {
		inner, ok := p.orderedBy(o.Args[0], in)
		return sql.ParseExpr("(" + inner.Numbered() + ") COLLATE " + sql.Quote(o.Name)), ok
	}
	results := in.block.Results
	isStar := func(r sql.Result) bool { return r.Star }
	if n, err := strconv.Atoi(term.Text()); err == nil {
		if n < 1 || n > len(results) || slices.ContainsFunc(results[:n], isStar) {
			return term, false
		}
		return results[n-1].Expr, true
	}
	ref, isColumn := term.Column()
	if !isColumn || ref.Table != "" {
		expanded, changed := p.withoutAliases(term, in)
		if changed {
			term = expanded
		}
		return term, true
	}
	result, isAlias := aliased(in.block, ref)
	if !slices.ContainsFunc(results, isStar) && isAlias {
		return result, true
	}
	if !slices.ContainsFunc(results, isStar) {
		return term, true
	}
	// A star's columns count as results too.
	owners := p.sourcesOf(in.block, []sql.Ref{ref})
	if isAlias {
		return result, len(owners) == 0
	}
	return term, len(owners) == 1
}

// addPageChecks drops a ranking that needs a check and can have none.
func (p *planner) addPageChecks() bool {
	for _, path := range p.Paths {
		ranking := path.Ranking
		if ranking == nil || !ranking.mayDropRows || path.Unused != "" {
			continue
		}
		with, ok := p.query.With()
		edits := p.edits(path.Bit())
		ranking.PageCheck = with.Standalone(edits) + " SELECT 1 FROM (" + ranking.block.All.Standalone(edits) + ")"
		if !ok || p.mayShadowTruth(ranking.block.All) || p.mayPickOtherRows(path) || !p.compiles(ranking.PageCheck) {
			path.Ranking = nil
		}
	}
	return true
}

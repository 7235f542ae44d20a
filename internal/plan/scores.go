package plan

import (
	"slices"
	"strconv"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Scorer is a column whose index answers some of the statement's calls. Unlike a path it
// is never passed over, since SQLite cannot do without it.
type Scorer struct {
	Table  *catalog.Table
	Column *catalog.Column
	// Members passes the rows of a partial index. It is nil for any other.
	Members *Predicate
}

// scoreCall is a call that a Scorer answers.
type scoreCall struct {
	sql.CallSite
	scorer int
	// source is set if the call sees each row of that table as it is stored.
	source *sql.Source
}

// NeedsEngine reports whether go-sqlite3 cannot run the statement as it is written.
func (p *Plan) NeedsEngine() bool { return len(p.Scorers) > 0 }

// findScorers offers each call to the columns of the table that its first argument is of.
func (p *planner) findScorers() bool {
	if !slices.ContainsFunc(p.query.Blocks, p.readsScorer) {
		return true
	}
	for _, site := range p.query.All.CallSites() {
		if len(site.Args) == 0 {
			continue
		}
		block := p.blockOf(site)
		for _, in := range p.scopesIn(block) {
			scorer, ok := p.offerCall(site.Name, site.Args, in)
			if !ok {
				continue
			}
			call := scoreCall{CallSite: site, scorer: scorer}
			if p.knowsRow(site, in) {
				call.source = in.source
			}
			p.scoreCalls = append(p.scoreCalls, call)
			break
		}
	}
	return true
}

func (p *planner) readsScorer(block *sql.Block) bool {
	return slices.ContainsFunc(block.Sources, func(source *sql.Source) bool {
		table := p.tables[source]
		return table != nil && slices.ContainsFunc(table.Columns, isScorer)
	})
}

func isScorer(column *catalog.Column) bool {
	_, ok := column.Indexer.(method.Scorer)
	return ok
}

// blockOf returns the innermost block around a call that has a source for its first
// argument. It returns nil if the call is in a subquery that was not outlined.
func (p *planner) blockOf(site sql.CallSite) *sql.Block {
	for _, query := range append(slices.Clip(site.Subqueries), p.query.All) {
		block := p.blockIn(query, site)
		if block == nil || len(p.sourcesOf(block, site.Args[0].Refs())) > 0 {
			return block
		}
	}
	return nil
}

// blockIn returns the outermost of a query's blocks that has a call.
func (p *planner) blockIn(query sql.Expr, site sql.CallSite) (outermost *sql.Block) {
	if top := p.query.Top; query == p.query.All && top != nil && top.All.Empty() {
		return top // an UPDATE or a DELETE
	}
	for _, block := range p.query.Blocks {
		if query.Contains(block.All) && block.All.Contains(site.All) && (outermost == nil || block.All.Contains(outermost.All)) {
			outermost = block
		}
	}
	return outermost
}

// scopesIn returns how a block sees each indexed table, directly or through subqueries.
// It leaves out the arms of a compound, whose column is of no one table.
func (p *planner) scopesIn(block *sql.Block) (scopes []scope) {
	for _, own := range p.query.Blocks {
		for _, source := range own.Sources {
			if p.tables[source] == nil {
				continue
			}
			in, ok := (&Path{Table: p.tables[source], block: own, source: source}).scope(), true
			for ok && in.block != block {
				isArm := in.block.Compound
				in, ok = p.scopeAround(in)
				ok = ok && !isArm
			}
			if ok {
				scopes = append(scopes, in)
			}
		}
	}
	return scopes
}

// offerCall returns the number of the Scorer for a call. The choice decides the scores,
// so it goes by the statement alone: the hinted index, or else the first that has all the
// rows which the table's own WHERE passes.
func (p *planner) offerCall(function string, args []sql.Expr, in scope) (number int, ok bool) {
	own := in
	for own.inner != nil {
		own = *own.inner
	}
	where := &Path{Table: in.table, block: own.block, source: own.source, clause: own.block.Where}
	in.nullable = false // A score of an outer join's NULLs needs no row.
	t := p.newTranslator(in)
	var best *catalog.Column
	for _, column := range in.table.Columns {
		scorer, ok := column.Indexer.(method.Scorer)
		isWanted := best == nil || sql.SameName(column.Index.Name, in.hinted)
		if ok && isWanted && scorer.Scores(function, args, &offer{translator: t, column: column}) && p.covers(column.Index, where) {
			best = column
		}
	}
	if best == nil {
		return 0, false
	}
	return p.numberOf(best, t), true
}

func (p *planner) numberOf(column *catalog.Column, t *translator) int {
	if i := slices.IndexFunc(p.Scorers, func(s *Scorer) bool { return s.Column == column }); i >= 0 {
		return i
	}
	scorer := &Scorer{Table: t.table, Column: column}
	if column.Index.Where != "" {
		scorer.Members = t.inPartialIndex(column.Index)
	}
	p.Scorers = append(p.Scorers, scorer)
	return len(p.Scorers) - 1
}

// knowsRow reports whether a rowid beside a call is sure to be that of its argument's row.
func (p *planner) knowsRow(site sql.CallSite, in scope) bool {
	block := in.block
	isInOwnBlock := in.inner == nil && (len(site.Subqueries) == 0 || site.Subqueries[0].Contains(block.All))
	return isInOwnBlock && p.query.Target == nil && !in.table.Heap.WithoutRowid && hasOwnLabel(block, in.source) &&
		!block.Nullable(in.source) && !sharesColumns(block) && p.isRowByRow(block)
}

// scoreEdits turn each call into one of heap.ScoreFunction, with the given paths in force.
// Where it can, that gets the rowid and not the value, which spares reading and analyzing
// it. The value serves again if the connection writes while the rows are open.
func (p *Plan) scoreEdits(paths PathSet) (edits []sql.Edit) {
	for _, call := range p.scoreCalls {
		key := call.Args[0].Span()
		opening := " " + heap.ScoreFunction + "(" + strconv.Itoa(call.scorer) + ", "
		if call.source == nil || p.hidesRowid(paths, call.source) {
			opening += "NULL, "
		} else {
			rowid := heap.Qualified(call.source.Label, p.Scorers[call.scorer].Table.Heap.Rowid)
			opening += "CASE WHEN _biscuit_exact() THEN " + rowid + " END, CASE WHEN _biscuit_exact() THEN NULL ELSE "
			edits = append(edits, sql.Insert(key.To, " END"))
		}
		edits = append(edits, sql.Edit{Span: sql.Span{From: call.All.Span().From, To: key.From}, Text: opening})
	}
	return edits
}

// hidesRowid reports whether a path puts a subquery in a source's place.
func (p *Plan) hidesRowid(paths PathSet, source *sql.Source) bool {
	return slices.ContainsFunc(p.Paths, func(path *Path) bool {
		return paths.Has(path) && path.source == source && (path.Strategy == Materialized || path.presorted != "")
	})
}

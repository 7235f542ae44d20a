package plan

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Strategy is how an access path's rows reach SQLite.
type Strategy uint8

const (
	// InList is "rowid IN (the set)", which can stand anywhere.
	InList Strategy = iota
	// Materialized puts a copy of the matching rows in the table's place, for a
	// table that is read again for each row of another.
	Materialized
	// Driving joins the table to the set, so that LIMIT stops the search too.
	Driving
	// Covered reads the results from indexes, and needs no statement.
	Covered
	// Grouped drives with one row for each group, whose aggregates indexes compute.
	Grouped
	// Tallied reads the counts of elements that an index computes, and no table.
	Tallied
	// Counted needs no statement at all.
	Counted
)

// OnlyCounts reports whether SQLite's work does not grow with the number of matches.
func (s Strategy) OnlyCounts() bool { return s == Grouped || s == Tallied || s == Counted }

// Path is an access path: a clause at which indexes can narrow one table.
type Path struct {
	Number int
	Table  *catalog.Table
	// Label is what the statement calls the table.
	Label     string
	Predicate *Predicate
	// Exact says that the predicate leaves nothing of the clause to recheck.
	Exact bool
	// Indexes are those that it uses, and Forced is the one that INDEXED BY names.
	Indexes []*catalog.Index
	Forced  *catalog.Index

	// Ranking is set if an index can find the rows that ORDER BY and LIMIT keep.
	Ranking *Ranking
	// Nullable says that an outer join may show the clause a row of NULLs, which no
	// set has. So the path must not be taken with a predicate that passes every row.
	Nullable bool

	Strategy Strategy
	// Groups is set for a Grouped path, Tally for a Tallied one, and Cover for a Covered one.
	Groups *Groups
	Tally  *Tally
	Cover  *Cover
	// Standby, which such a path may have, is one for the same clause that needs less of
	// the indexes. That path's StandsBy is set, and it is considered only in this one's stead.
	Standby  *Path
	StandsBy bool
	// StopsEarly says that the statement may want only the set's first rows.
	StopsEarly bool
	// NeedsTrial says that SQLite's own plan may need much less than a scan.
	NeedsTrial bool
	// Trial is, for a write, a SELECT that costs what its search does, or "".
	Trial string
	// Probing is the statement for SQLite's own plan with a test of the set in place
	// of the clause, if that plan meets the rows in order and stops at a LIMIT.
	Probing string
	// Unused, if set, is why the path is never taken.
	Unused string

	block  *sql.Block
	source *sql.Source
	clause sql.Expr // empty where the block has no WHERE
	// settled has the terms that need no recheck, where the whole clause does.
	settled   []sql.Expr
	extra     []sql.Edit // what its strategy changes outside FROM and WHERE
	presorted string     // if set, the order in which the matches must be met
	// inSetOrder says that the statement gives each row as the set does.
	inSetOrder bool
	// endsBeforeFirstRow says that the application cannot write while the set is read.
	endsBeforeFirstRow bool
	copies             string // the select list of a Materialized path
}

// PathSet has a bit for each path, by its number.
type PathSet uint32

const maxPaths = 32

// Bit returns the set of just this path.
func (path *Path) Bit() PathSet { return 1 << path.Number }

// Has reports whether the set has a path.
func (set PathSet) Has(path *Path) bool { return set&path.Bit() != 0 }

// findPaths asks the methods what they can answer, and reports whether a path may be taken.
func (p *planner) findPaths() bool {
	for _, block := range p.query.Blocks {
		for _, source := range block.Sources {
			if table := p.tables[source]; table != nil && !source.NotIndexed {
				p.DependsOnLiterals = p.DependsOnLiterals || hasExpressions(table)
				p.addPaths(block, source, table)
			}
		}
	}
	p.Params = p.query.All.Params()
	return p.Refusal == nil && p.IsUseful()
}

func hasExpressions(table *catalog.Table) bool {
	return slices.ContainsFunc(table.Columns, func(c *catalog.Column) bool {
		return slices.ContainsFunc(c.Keys, func(key catalog.Key) bool { return !key.Plain })
	})
}

// addPaths adds the paths of one indexed source.
func (p *planner) addPaths(block *sql.Block, source *sql.Source, table *catalog.Table) {
	hint := hintedIndex(source, table)
	if source.IndexedBy != "" && hint == nil {
		return // a b-tree, or SQLite's to reject
	}
	base := Path{Table: table, Label: source.Label, block: block, source: source}
	found := p.candidates(base)
	usesHint := func(path *Path) bool { return slices.Contains(path.Indexes, hint) }
	// As SQLite would, a hint with no condition lists every row from the index. An
	// outer join's row of NULLs is in none.
	if hint != nil && len(found) > 0 && found[0].clause.Empty() && found[0].Predicate.IsAll() && found[0].Ranking == nil &&
		!block.Nullable(source) && !slices.ContainsFunc(found, usesHint) {
		found[0].Indexes = []*catalog.Index{hint}
	}
	tallied := p.tallyPath(base)
	if tallied != nil && found != nil {
		found = found[:1] // It replaces each ON too.
	}
	for _, path := range found {
		if len(p.Paths) == maxPaths {
			break
		}
		standby := p.chooseStrategy(path)
		if tallied != nil {
			path, standby = tallied, path
		}
		if standby != nil && usesHint(standby) {
			standby.Forced = hint
		}
		if usesHint(path) {
			path.Forced, hint = hint, nil
		}
		if len(path.Indexes) > 0 {
			p.addPath(path)
		}
		if standby != nil && len(standby.Indexes) > 0 && len(p.Paths) < maxPaths {
			path.Standby, standby.StandsBy = standby, true
			p.addPath(standby)
		}
	}
	if hint != nil {
		p.Refusal = heap.NewError("no query solution: index %s answers no condition of this statement", hint.Name)
	}
}

func (p *planner) addPath(path *Path) {
	if path.Forced == nil && !path.Strategy.OnlyCounts() && p.isLookUp(path) {
		path.Unused = "a unique key picks the row"
	}
	path.endsBeforeFirstRow = p.query.Target != nil || path.Strategy.OnlyCounts()
	path.Number = len(p.Paths)
	p.Paths = append(p.Paths, path)
}

// candidates returns a path for the block's WHERE, and one for each ON that may
// narrow the source.
func (p *planner) candidates(base Path) []*Path {
	block, source := base.block, base.source
	if !hasOwnLabel(block, source) {
		return nil
	}
	in := base.scope()
	at := func(clause sql.Expr, nullable bool) *Path {
		path := base
		in.nullable, path.Nullable, path.clause = nullable, nullable, clause
		path.Predicate, path.Exact, path.settled = p.predicateOf(clause, in)
		path.Indexes = path.Predicate.indexes(nil)
		return &path
	}
	where := at(block.Where, block.Nullable(source))
	where.Predicate = and(and(where.Predicate, p.pushedDown(in)), p.joinedElements(in))
	where.Indexes = where.Predicate.indexes(nil)
	p.findRanking(where, in)
	paths := []*Path{where}
	// The joins of an UPDATE's FROM do not see its target.
	if source == p.query.Target || hasRightJoin(block) {
		return paths
	}
	for _, other := range block.Sources[slices.Index(block.Sources, source):] {
		if !other.On.Empty() && (other == source || other.Join == sql.InnerJoin) {
			paths = append(paths, at(other.On, other != source && block.Nullable(source)))
		}
	}
	return paths
}

// scope returns how the path's own block sees the table.
func (path *Path) scope() scope {
	block, source := path.block, path.source
	return scope{table: path.Table, block: block, source: source, resolve: tableResolver(block, source, path.Table.Heap), hinted: source.IndexedBy}
}

// FiltersBy reports whether the path's predicate uses an index.
func (path *Path) FiltersBy(index *catalog.Index) bool {
	return slices.Contains(path.Predicate.indexes(nil), index)
}

// Rules returns the names of those that led to the path.
func (path *Path) Rules() (names []string) {
	if path.joinsInner() {
		names = []string{leftJoinRule}
	}
	path.Predicate.walk(func(n *Predicate) {
		for _, name := range n.rules {
			names = appendNew(names, name)
		}
	})
	return names
}

func hasRightJoin(block *sql.Block) bool {
	return slices.ContainsFunc(block.Sources, func(s *sql.Source) bool { return s.Join&sql.RightJoin != 0 })
}

func hasOwnLabel(block *sql.Block, source *sql.Source) bool {
	return !slices.ContainsFunc(block.Sources, func(other *sql.Source) bool {
		return other != source && sql.SameName(other.Label, source.Label)
	})
}

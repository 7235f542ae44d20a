package plan

import (
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/aggregate"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Groups is what the indexes compute for a Grouped path.
//
// SQLite still runs the statement, on the first row of each group, with each aggregate
// replaced by a look-up of its value. So the keys keep their types and spellings, and
// HAVING, ORDER BY and all else mean what they did.
type Groups struct {
	Keys       []*catalog.Column
	Aggregates []Aggregate
}

// Aggregate is one function that the indexes compute.
type Aggregate struct {
	Function aggregate.Function
	// Column is nil for a count of rows.
	Column *catalog.Column
	// Filter, if set, passes just the rows that the function takes.
	Filter *Predicate
}

// Query returns what package aggregate needs to know.
func (g *Groups) Query() *aggregate.Query {
	q := &aggregate.Query{}
	for _, key := range g.Keys {
		q.Keys = append(q.Keys, collationOf(key))
	}
	for _, a := range g.Aggregates {
		q.Aggregates = append(q.Aggregates, aggregate.Aggregate{Function: a.Function, Collation: collationOf(a.Column)})
	}
	return q
}

func collationOf(column *catalog.Column) (collation value.Collation) {
	if column != nil {
		collation, _ = value.CollationNamed(column.Keys[0].Collation) // No Valuer takes another.
	}
	return collation
}

// OnlyCounts reports whether every aggregate is a count of rows.
func (g *Groups) OnlyCounts() bool {
	return !slices.ContainsFunc(g.Aggregates, func(a Aggregate) bool { return a.Column != nil })
}

// readsValues reports whether there is any work for each row.
func (g *Groups) readsValues() bool { return len(g.Keys) > 0 || !g.OnlyCounts() }

// onlyCountsSet reports whether the size of the path's set is all that is needed.
func (g *Groups) onlyCountsSet() bool {
	return !g.readsValues() && all(g.Aggregates, func(a Aggregate) bool { return a.Filter == nil })
}

// Describe says, for EXPLAIN QUERY PLAN, which indexes do what.
func (g *Groups) Describe() (parts []string) {
	var values, filters []*catalog.Index
	for _, a := range g.Aggregates {
		values = appendIndexOf(values, a.Column)
		if a.Filter != nil {
			filters = a.Filter.indexes(filters)
		}
	}
	return slices.Concat(using("FILTERED", filters), using("VALUES", values), using("GROUPED", indexesOf(g.Keys)))
}

func using(role string, indexes []*catalog.Index) []string {
	if len(indexes) == 0 {
		return nil
	}
	names := make([]string, len(indexes))
	for i, index := range indexes {
		names[i] = "USING " + Name(index)
	}
	return []string{role + " " + strings.Join(names, " AND ")}
}

func appendIndexOf(list []*catalog.Index, column *catalog.Column) []*catalog.Index {
	if column == nil {
		return list
	}
	return appendNew(list, column.Index)
}

func indexesOf(columns []*catalog.Column) (list []*catalog.Index) {
	for _, column := range columns {
		list = appendIndexOf(list, column)
	}
	return list
}

// grouping finds the Groups of one path.
type grouping struct {
	*translator
	path *Path
	Groups
	edits      []sql.Edit
	hasExtreme bool // the SELECT may call min() or max()
}

// computeGroups reports whether a SELECT needs nothing of its rows but groups and
// aggregates that indexes can compute. If so it sets the path up for that.
func (p *planner) computeGroups(path *Path) bool {
	block := path.block
	if !p.aggregates(block) || slices.ContainsFunc(block.Results, func(r sql.Result) bool { return r.Star }) {
		return false
	}
	// Without rowids a set has no place for a group's number.
	if path.Table.Heap.WithoutRowid && len(block.GroupBy) > 0 || p.trust("sum") == heap.Foreign {
		return false
	}
	g := &grouping{translator: p.newTranslator(path.scope()), path: path}
	outputs := append(resultExprs(block), block.Having)
	for _, term := range block.OrderBy {
		outputs = append(outputs, sql.ParseOrdering(term).Term)
	}
	g.hasExtreme = slices.ContainsFunc(outputs, func(e sql.Expr) bool { return e.Has("min", "max") })
	if !all(block.GroupBy, g.addKey) || !all(outputs, g.addOutput) || len(g.Keys)+len(g.Aggregates) == 0 {
		return false
	}
	path.Groups, path.extra = &g.Groups, g.edits
	path.Indexes = g.appendIndexes(slices.Clip(path.Indexes))
	return true
}

func all[T any](list []T, test func(T) bool) bool {
	return !slices.ContainsFunc(list, func(item T) bool { return !test(item) })
}

func (g *Groups) appendIndexes(list []*catalog.Index) []*catalog.Index {
	for _, key := range g.Keys {
		list = appendIndexOf(list, key)
	}
	for _, a := range g.Aggregates {
		list = appendIndexOf(list, a.Column)
		if a.Filter != nil {
			list = a.Filter.indexes(list)
		}
	}
	return list
}

// addKey takes a term of GROUP BY, which prefers a column to an alias.
func (g *grouping) addKey(term sql.Expr) bool {
	ref, isName := term.Column()
	if !isName || !g.isColumn(ref) {
		var ok bool
		term, ok = g.orderedBy(term, g.scope)
		if !ok {
			return false
		}
	}
	column := g.valuerOf(g.path, term, method.KeepsEquality)
	if column != nil && g.hasExtreme && hasSpellings(column) {
		column = g.valuerOf(g.path, term, method.KeepsValues)
	}
	g.Keys = append(g.Keys, column)
	return column != nil
}

// hasSpellings reports whether a key may have values that are equal and not the same.
func hasSpellings(column *catalog.Column) bool {
	return column.Keys[0].Collation != "binary" || column.Keys[0].Affinity == value.NoAffinity
}

func (g *grouping) isColumn(ref sql.Ref) bool {
	return g.table.Heap.Column(ref.Column) != nil || g.table.Heap.IsRowid(ref.Column)
}

// addOutput takes an expression that is computed for each group.
func (g *grouping) addOutput(e sql.Expr) bool {
	if e.Empty() {
		return true
	}
	if e.HasQuery() || e.Has("over") {
		return false
	}
	calls, rest := e.Aggregates()
	return all(calls, g.addCall) && all(rest, g.isSameThroughoutGroup)
}

// isSameThroughoutGroup reports whether any row of a group can stand for all in
// a run of tokens.
func (g *grouping) isSameThroughoutGroup(run sql.Expr) bool {
	if run.Empty() || g.isKey(run) {
		return true
	}
	isScalar := func(function string) bool { return g.trust(function) >= heap.Harmless }
	return all(run.Functions(), isScalar) && all(run.Refs(), func(ref sql.Ref) bool {
		return !g.isColumn(ref) || g.isKey(sql.ParseExpr(sql.Quote(ref.Column)))
	})
}

func (g *grouping) isKey(e sql.Expr) bool {
	return slices.ContainsFunc(g.Keys, func(key *catalog.Column) bool { return g.isKeyOf(key, e) })
}

func (t *translator) isKeyOf(column *catalog.Column, e sql.Expr) bool {
	_, ok := (&offer{translator: t, column: column}).Key(e)
	return ok
}

// valuerOf returns a column that keeps at least so much of an expression for all of a
// path's rows, or nil. It prefers the hinted index, and then the one that keeps less,
// which is the more specialized.
func (t *translator) valuerOf(path *Path, e sql.Expr, least method.Fidelity) (best *catalog.Column) {
	var bestKeeps method.Fidelity
	for _, column := range t.table.Columns {
		valuer, ok := column.Indexer.(method.Valuer)
		if !ok || column.Membership || !t.isKeyOf(column, e) || !t.covers(column.Index, path) {
			continue
		}
		switch keeps := valuer.Keeps(t.schema.TermSettings()); {
		case keeps < least:
		case sql.SameName(column.Index.Name, t.hinted):
			return column
		case best == nil || keeps < bestKeeps:
			best, bestKeeps = column, keeps
		}
	}
	return best
}

// beatsAnyPlan spares a count the look at SQLite's plan, where that can only be a scan.
func (p *planner) beatsAnyPlan(path *Path) bool {
	if !path.Strategy.OnlyCounts() || path.Groups != nil && path.Groups.readsValues() {
		return false
	}
	table := path.Table.Heap
	isBtree := func(o heap.Object) bool { return o.Type == "index" && sql.SameName(o.Table, table.Name) }
	return !table.WithoutRowid && !slices.ContainsFunc(p.catalog(table.Schema).Objects, isBtree)
}

// compareCounting looks for a b-tree by which SQLite may read only a few rows.
func (p *planner) compareCounting(path *Path, own SQLitePlan) {
	stopsEarly := false
	if path.Strategy == Grouped && len(path.block.GroupBy) > 0 {
		p.keepGroupOrder(path, own)
		p.keepGroupSpelling(path, own)
		stopsEarly = !path.block.Limit.Empty() && !own.sorts() && !own.has("USE TEMP B-TREE FOR GROUP BY")
	}
	path.NeedsTrial = stopsEarly || !mayReadAll(own.topAccess(path.source))
}

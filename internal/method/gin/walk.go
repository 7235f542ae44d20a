package gin

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/sql"
)

// reach is which nodes a walk meets, from the one that it starts at.
type reach uint8

const (
	itself      reach = iota
	children          // json_each(), which gives a scalar itself
	descendants       // json_tree(), which gives the node itself too
)

// walk is a SELECT from json_each() or json_tree() alone, with a row for each node that
// passes its WHERE.
type walk struct {
	reach   reach
	args    []sql.Expr
	label   string
	results []sql.Result
	where   sql.Expr
}

var walkColumns = []string{"key", "value", "type", "atom", "id", "parent", "fullkey", "path", "json", "root", "rowid", "oid", "_rowid_"}

// parseWalk takes a SELECT, which may be in brackets.
func parseWalk(subquery sql.Expr) (*walk, bool) {
	if !subquery.Has("json_each", "json_tree") {
		return nil, false
	}
	block, ok := subquery.SimpleSelect()
	if !ok || len(block.Sources) != 1 {
		return nil, false
	}
	source := block.Sources[0]
	name, args, _ := source.Call()
	w := &walk{reach: map[string]reach{"json_each": children, "json_tree": descendants}[name], args: args}
	w.label, w.results, w.where = source.Label, block.Results, block.Where
	// A function there may be an aggregate, and an alias may stand in WHERE.
	isPlain := !slices.ContainsFunc(w.results, func(r sql.Result) bool { return r.Alias != "" || len(r.Expr.Functions()) > 0 || r.Expr.HasQuery() })
	return w, w.reach != itself && isPlain && (len(args) == 1 || len(args) == 2)
}

// owns reports whether a name means a column of the walk, and not of the table.
func (w *walk) owns(ref sql.Ref) bool {
	if ref.Table != "" {
		return sql.SameName(ref.Table, w.label)
	}
	return slices.Contains(walkColumns, sql.Fold(ref.Column))
}

// facetOf returns "" unless an expression is one of the facets.
func (w *walk) facetOf(e sql.Expr) facet {
	ref, isColumn := e.Column()
	of := facet(sql.Fold(ref.Column))
	if isColumn && ref.Schema == "" && w.owns(ref) && slices.Contains([]facet{valueFacet, atomFacet, typeFacet, keyFacet}, of) {
		return of
	}
	return ""
}

// selected returns the facet that is the one result, or "".
func (w *walk) selected() facet {
	if len(w.results) != 1 {
		return ""
	}
	return w.facetOf(w.results[0].Expr)
}

// nodes returns those that a walk of the key gives, and whether it gives no others.
func (w *walk) nodes(in method.Scope) (n *nodes, exact bool) {
	if !followsSQLite(in) || slices.ContainsFunc(w.args[0].Refs(), w.owns) {
		return nil, false
	}
	n = &nodes{reach: w.reach}
	from, ok := locate(w.args[0], in)
	if !ok && len(w.args) == 1 {
		from, ok = locateValue(w.args[0], in)
		n.rereads = true
	}
	if ok && len(w.args) == 2 {
		from, ok = from.then(w.args[1], false, in)
	}
	if !ok {
		return nil, false
	}
	n.from, exact = from, true
	if !w.where.Empty() {
		n.test, exact = w.testerOf(sql.ParseCondition(w.where), false, in)
	}
	return n, exact
}

// members returns what the WHERE asks of the members of a node, as in value ->> 'id' = ?.
// A row that passes the walk has each of them, though perhaps not in one node.
func (w *walk) members(of *nodes, in method.Scope) (members []*nodes) {
	if w.where.Empty() || w.reach != children || of.rereads {
		return nil
	}
	inside := valueScope{in, func(e sql.Expr) bool { return w.facetOf(e) == valueFacet }}
	for _, term := range sql.ParseCondition(w.where).Conjuncts() {
		if len(term.Args) > 0 || mayPassNull(term) {
			continue
		}
		if n := singleNode(constantOnTheRight(term, in), false, inside); n != nil {
			members = append(members, n)
		}
	}
	return members
}

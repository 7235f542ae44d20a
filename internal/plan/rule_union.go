package plan

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
)

// branches translates the branches of an OR. It returns none unless each of them
// narrows, and some index of the table is used.
//
// This is the rule "union". A branch that no index of the table answers is run as a
// query of its own, which lists the table's rows that it is true for: a b-tree may
// serve that, or an index on the far side of a join. A row of the result passes some
// branch, so it is in the union. The union only narrows, so it doubles no row.
func (t *translator) branches(conditions []*sql.Condition, negated bool) (parts []*Predicate, exact bool) {
	exacts := make([]bool, len(conditions))
	for i, c := range conditions {
		part, partExact := t.translate(c, negated)
		parts, exacts[i] = append(parts, part), partExact
	}
	usesIndex := slices.ContainsFunc(parts, (*Predicate).usesIndex)
	for i, part := range parts {
		if usesIndex && !exacts[i] && !part.usesIndex() {
			parts[i] = t.queryOr(part, not(conditions[i], negated))
		}
		if parts[i].IsAll() {
			return nil, false
		}
	}
	return parts, !slices.Contains(exacts, false)
}

// queryOr returns a predicate that lists the rows of a condition, or else the fallback.
func (t *translator) queryOr(fallback *Predicate, c *sql.Condition) *Predicate {
	query := t.rowsOf(c)
	if query == nil {
		return fallback
	}
	return by(unionRule, labelled(&Predicate{Rows: query, table: t.table}, c))
}

// joinExists serves EXISTS whose condition searches this table, as with a list of
// patterns. A row that passes it is joined to some row of the subquery.
func (t *translator) joinExists(term *sql.Condition, negated bool) (*Predicate, bool) {
	subquery, isExists := term.Subject.Exists()
	if term.Op != sql.Truth || !isExists || negated || !mentionsKey(subquery, t.scope) {
		return nil, false
	}
	n := &Predicate{Rows: t.rowsOf(term), table: t.table}
	if !n.usesIndex() {
		return nil, false
	}
	return labelled(n, term), false
}

// rowsOf plans a query for the rowids of this table in the block's rows that pass a
// condition. It returns nil if that would read the whole table.
func (t *translator) rowsOf(c *sql.Condition) *Plan {
	from := t.fromClause()
	// One table of a join is enough to narrow it.
	if other := t.listed[t.block]; from == "" || other != nil && other != t.source {
		return nil
	}
	where := sql.ParseExpr(c.SQL())
	if subquery, isExists := where.Exists(); isExists {
		sources, condition, ok := t.asJoin(subquery)
		if !ok {
			return nil
		}
		from, where = from+", "+sources, condition
	}
	rowid := sql.ParseExpr(heap.Qualified(t.source.Label, t.table.Heap.Rowid)).Standalone(nil)
	query := t.subplan("SELECT " + rowid + " FROM " + from + " WHERE (" + where.Standalone(nil) + ")" + t.joinConditions())
	if query == nil || !t.seeks(query) {
		return nil
	}
	t.listed[t.block] = t.source
	return query
}

// fromClause returns the block's sources, or "" if their rows cannot be listed.
func (t *translator) fromClause() string {
	switch {
	case !t.isWhere, t.nullable, t.table.Heap.WithoutRowid, t.table.Heap.Rowid == "":
		return ""
	case t.source != t.query.Target:
		return t.block.From.Standalone(t.hints)
	case len(t.block.Sources) == 1:
		return heap.Qualified(t.table.Heap.Schema, t.source.Name) + " AS " + sql.Quote(t.source.Label)
	}
	return ""
}

// joinConditions repeats WHERE's equations of two columns, which are how a list of
// tables is joined.
func (t *translator) joinConditions() (text string) {
	for _, c := range t.condition(t.block.Where).Conjuncts() {
		if c.Op != sql.Equal || t.mayNameAlias(t.block, c.Term) {
			continue
		}
		_, left := c.Subject.Column()
		if _, right := c.Values[0].Column(); left && right {
			text += " AND " + sql.ParseExpr(c.SQL()).Standalone(nil)
		}
	}
	return text
}

// seeks reports whether a query finds this table's rows without reading them all.
func (t *translator) seeks(query *Plan) bool {
	lines, err := Explain(t.conn, query.Render(query.usablePaths()), nil)
	return err == nil && !mayReadAll(lines.topAccess(t.source))
}

// asJoin returns the sources and the condition of EXISTS's subquery, to add to those
// of the block. A name that both have is then ambiguous, which SQLite rejects, so the
// subquery's own columns are qualified first.
func (t *translator) asJoin(subquery sql.Expr) (sources string, where sql.Expr, ok bool) {
	query, ok := sql.Parse(subquery.Text())
	if !ok || query.Top == nil || query.Top.All != query.All {
		return "", where, false
	}
	block := query.Top
	hasAlias := slices.ContainsFunc(block.Results, func(r sql.Result) bool { return r.Alias != "" })
	if !t.isRowByRow(block) || hasAlias || sharesColumns(block) || hasRightJoin(block) || mentionsRowid(query.All) {
		return "", where, false
	}
	where = block.Where
	if len(block.Sources) == 1 && !where.HasQuery() && !t.query.Shadows(block.From) {
		where = qualified(where, block.Sources[0].Label, t.describe(block.Sources[0]))
	}
	return block.From.Standalone(nil), where, true
}

// qualified names the table before each of its columns. The table may be nil.
func qualified(e sql.Expr, label string, table *heap.Table) sql.Expr {
	var edits []sql.Edit
	for _, ref := range e.Refs() {
		if ref.Table == "" && table != nil && table.Column(ref.Column) != nil {
			edits = append(edits, sql.Insert(ref.Span.From, " "+sql.Quote(label)+"."))
		}
	}
	return sql.ParseExpr(e.Standalone(edits))
}

package plan

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Render returns the statement with the given paths in force.
func (p *Plan) Render(paths PathSet) string {
	if paths == 0 && !p.NeedsEngine() {
		return p.Written
	}
	return sql.Apply(p.text, p.edits(paths))
}

func (p *Plan) edits(paths PathSet) []sql.Edit {
	// Edits at one place apply in this order. Two paths may share a clause, so each one's
	// terms are closed before either's clause. A new WHERE may begin just where an ON ends.
	var opening, skipping, closing, added []sql.Edit
	leads := map[*sql.Block]string{}
	for _, path := range p.Paths {
		if !paths.Has(path) {
			continue
		}
		if path.Strategy == Tallied { // No other path is taken with it, and its edit removes the hint.
			return append([]sql.Edit{path.tallied()}, path.extra...)
		}
		open, rest := path.edits(cmp.Or(leads[path.block], " WHERE "))
		opening, skipping = append(opening, open...), append(skipping, path.skipRechecks()...)
		if path.clause.Empty() && path.Strategy != Materialized {
			added, leads[path.block] = append(added, rest...), " AND "
		} else {
			closing = append(rest, closing...)
		}
	}
	return slices.Concat(opening, p.scoreEdits(paths), skipping, closing, added, p.hints)
}

// edits returns what goes before the clause, and all the other changes. Where
// there is no clause, lead starts one or continues another path's.
func (path *Path) edits(lead string) (open, rest []sql.Edit) {
	if path.Strategy == Materialized {
		return nil, []sql.Edit{{Span: path.source.Span, Text: path.copyOfMatches()}}
	}
	table := path.Table.Heap
	member := table.InSet(path.Label, path.Number)
	switch rowid := heap.Qualified(path.Label, table.Rowid); {
	case path.joinsInner():
		member += " AND +" + rowid + " = +" + rowid
	case path.presorted != "":
		member, rest = "1", []sql.Edit{{Span: path.source.Span, Text: path.sortedMatches()}}
	case path.Strategy != InList && !table.WithoutRowid:
		member = rowid + " = _biscuit_id"
		open = append(open, sql.Insert(path.source.Span.From, " "+heap.RowSet(path.Number)+" CROSS JOIN "))
	}
	if path.clause.Empty() {
		return open, append(append(rest, sql.Insert(path.block.End, lead+member+" ")), path.extra...)
	}
	open = append(open, sql.Insert(path.clause.Span().From, " "+member+" AND ("))
	rest = append(rest, sql.Insert(path.clause.Span().To, ") "))
	return open, append(rest, path.extra...)
}

// joinsInner is the rule "left-join". A row of NULLs is in no set, so an outer join
// to the table is an inner join, and can start from the set. SQLite sees that from an
// equation on the rowid, and not from IN.
func (path *Path) joinsInner() bool {
	return path.Nullable && path.Strategy == InList && !path.Table.Heap.WithoutRowid
}

// renderProbing returns the statement with a test of the set before the clause.
func (p *Plan) renderProbing(path *Path) string {
	rowid := heap.Qualified(path.Label, path.Table.Heap.Rowid)
	test := " _biscuit_has(" + strconv.Itoa(path.Number) + ", " + rowid + ") AND ("
	span := path.clause.Span()
	return sql.Apply(p.text, slices.Concat([]sql.Edit{sql.Insert(span.From, test)}, path.skipRechecks(), []sql.Edit{sql.Insert(span.To, ") ")}, p.hints, p.scoreEdits(0)))
}

// skipRechecks has SQLite pass over the terms that the set settles. They stay in
// the text, since they apply again if the connection writes while its rows are open.
// Inside CASE, a LIKE does not make SQLite prepare the statement for each pattern.
func (path *Path) skipRechecks() (edits []sql.Edit) {
	if path.clause.Empty() || path.Strategy == Materialized {
		return nil
	}
	settled := path.settled
	if path.Exact {
		settled = []sql.Expr{path.clause}
	}
	before, after := " CASE WHEN _biscuit_exact() THEN 1 ELSE (", ") END "
	if path.endsBeforeFirstRow {
		before, after = " NOT (0 AND (", ")) " // SQLite folds this away.
	}
	for _, term := range settled {
		edits = append(edits, sql.Insert(term.Span().From, before), sql.Insert(term.Span().To, after))
	}
	return edits
}

// copyOfMatches is made once, however often it is read, and SQLite indexes it for the join.
func (path *Path) copyOfMatches() string {
	table := path.Table.Heap
	text := " (WITH _biscuit_matches AS MATERIALIZED (SELECT " + path.copies + " FROM " + heap.RowSet(path.Number) + " CROSS JOIN " +
		heap.Qualified(table.Schema, table.Name) + " WHERE " + sql.Quote(table.Rowid) + " = _biscuit_id) SELECT * FROM _biscuit_matches) "
	if !path.source.Aliased {
		text += "AS " + sql.Quote(path.source.Name) + " "
	}
	return text
}

// sortedMatches takes the table's place at a presorted path. Its LIMIT keeps
// SQLite from dropping the order.
func (path *Path) sortedMatches() string {
	table, label := path.Table.Heap, path.source.Label
	from := heap.Qualified(table.Schema, table.Name) + " AS " + sql.Quote(label) + " WHERE "
	if path.Table.Heap.WithoutRowid {
		from += table.InSet(label, path.Number)
	} else {
		from = heap.RowSet(path.Number) + " CROSS JOIN " + from + heap.Qualified(label, table.Rowid) + " = _biscuit_id"
	}
	text := " (SELECT * FROM " + from + " ORDER BY " + path.presorted + " LIMIT -1) "
	if !path.source.Aliased {
		text += "AS " + sql.Quote(label) + " "
	}
	return text
}

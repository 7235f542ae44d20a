package plan

import (
	"fmt"
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Tally is what an index computes for a Tallied path, whose statement counts the
// elements of a table's rows: SELECT e.value, count(*) FROM t, f(t.x) AS e GROUP BY 1.
//
// The index gives each value with its count. Those take the place of FROM and WHERE, and
// SQLite still groups them, so HAVING, ORDER BY and LIMIT mean what they did.
type Tally struct {
	Column   *catalog.Column
	Elements *method.Elements

	function *sql.Source
	// result is the one column of the function that the statement needs, or "".
	result string
}

// tallying finds the Tally of one statement.
type tallying struct {
	*translator
	Tally
	edits []sql.Edit
}

// tallyPath returns nil unless the statement only counts elements, and indexes answer
// all of its conditions exactly.
func (p *planner) tallyPath(path Path) *Path {
	in, block := path.scope(), path.block
	if block != p.query.Top || len(block.Sources) != 2 || len(p.tables) != 1 || p.query.Target != nil || p.depth > 0 {
		return nil
	}
	functions := p.functionsOf(in)
	if len(functions) != 1 || p.trust("sum") == heap.Foreign || !p.isStandard("coalesce") {
		return nil
	}
	t := &tallying{translator: p.whereTranslator(in), Tally: Tally{function: functions[0]}}
	if !t.takesOutputs() {
		return nil
	}
	path.clause = block.Where
	ofRows, ofElements := t.splitConditions()
	if !t.offerElements(&path, ofElements) {
		return nil
	}
	path.Predicate, path.Exact, path.Strategy, path.Tally, path.extra = ofRows, true, Tallied, &t.Tally, t.edits
	path.Indexes = appendNew(ofRows.indexes(nil), t.Column.Index)
	return &path
}

// splitConditions returns what indexes answer exactly about the table's rows, and the rest.
func (t *tallying) splitConditions() (ofRows *Predicate, rest []*sql.Condition) {
	ofRows = &Predicate{}
	for _, c := range t.requiredBy(t.block) {
		if n, exact := t.translate(c, false); exact && !n.runsQueries() {
			ofRows = and(ofRows, n)
		} else {
			rest = append(rest, c)
		}
	}
	for _, index := range t.table.Indexes {
		if repeated := t.repeats[index]; repeated != nil {
			ofRows = and(ofRows, t.inPartialIndex(index))
			rest = slices.DeleteFunc(rest, func(c *sql.Condition) bool { return slices.Contains(repeated, c) })
		}
	}
	return ofRows, rest
}

func (t *tallying) offerElements(path *Path, terms []*sql.Condition) bool {
	result := "1"
	if t.result != "" {
		result = heap.Qualified(t.function.Label, t.result)
	}
	query := sql.ParseExpr(selectFrom(t.function, result, terms))
	for _, column := range t.table.Columns {
		unnester, ok := column.Indexer.(method.Unnester)
		if !ok || !t.covers(column.Index, path) || t.Column != nil && !sql.SameName(column.Index.Name, t.hinted) {
			continue
		}
		if elements := unnester.Unnest(query, &offer{translator: t.translator, column: column}); elements != nil {
			t.Column, t.Elements = column, elements
		}
	}
	return t.Column != nil
}

// takesOutputs reports whether the statement needs only one column of the elements, and
// how often it has each value.
func (t *tallying) takesOutputs() bool {
	block := t.block
	if len(block.GroupBy) > 1 || !all(block.GroupBy, t.takesKey) || slices.ContainsFunc(block.Results, func(r sql.Result) bool { return r.Star }) {
		return false
	}
	outputs := append(resultExprs(block), block.Having)
	for _, term := range block.OrderBy {
		term, ok := t.orderedBy(sql.ParseOrdering(term).Term, t.scope)
		if !ok {
			return false
		}
		if !slices.Contains(outputs, term) {
			outputs = append(outputs, term)
		}
	}
	return all(outputs, t.takesOutput) && (t.result != "" || t.edits != nil)
}

func (t *tallying) takesKey(term sql.Expr) bool {
	if ref, isName := term.Column(); isName && !t.isAlias(ref) {
		return t.takesColumn(term)
	}
	term, ok := t.orderedBy(term, t.scope)
	return ok && t.takesColumn(term)
}

// isAlias reports whether a name is a result's, and no source has such a column.
func (t *tallying) isAlias(ref sql.Ref) bool {
	_, ok := aliased(t.block, ref)
	return ok && !t.compiles(sql.ParseExpr("SELECT "+sql.Quote(ref.Column)).Standalone(nil)+" FROM "+t.block.From.Standalone(t.hints))
}

func (t *tallying) takesColumn(e sql.Expr) bool {
	ref, ok := e.Column()
	if ok && t.result == "" {
		t.result = ref.Column
	}
	return ok && t.isResult(ref)
}

func (t *tallying) isResult(ref sql.Ref) bool {
	isFunctions := sql.SameName(ref.Table, t.function.Label) || ref.Table == "" && t.table.Heap.Column(ref.Column) == nil
	return isFunctions && ref.Schema == "" && sql.SameName(ref.Column, t.result)
}

func (t *tallying) takesOutput(e sql.Expr) bool {
	if e.Empty() {
		return true
	}
	// The column loses its affinity, which only a comparison with a CAST could tell.
	if e.HasQuery() || e.Has("over", "cast") || !t.query.All.Contains(e) {
		return false
	}
	calls, rest := e.Aggregates()
	isScalar := func(function string) bool { return t.trust(function) >= heap.Harmless }
	isGrouped := func(ref sql.Ref) bool { return len(t.block.GroupBy) > 0 && t.isResult(ref) || t.isAlias(ref) }
	return all(calls, t.takesCall) && all(rest, func(run sql.Expr) bool { return all(run.Functions(), isScalar) && all(run.Refs(), isGrouped) })
}

func (t *tallying) takesCall(call sql.Aggregate) bool {
	ref, _ := call.Argument.Column()
	switch {
	case call.Name != "count" || !call.Filter.Empty() || t.trust(call.Name) == heap.Foreign:
		return false
	case call.Distinct:
		return t.takesColumn(call.Argument)
	case call.Argument.Empty(), t.isRowid(call.Argument) && sql.SameName(ref.Table, t.source.Label):
		t.edits = append(t.edits, sql.Edit{Span: call.Span, Text: " coalesce(sum(_biscuit_weight), 0) "})
		return true
	}
	return false
}

// tallied returns the edit that puts the counts in the place of FROM and WHERE.
func (path *Path) tallied() sql.Edit {
	block, span := path.block, path.block.From.Span()
	if !block.Where.Empty() {
		span.To = block.Where.Span().To
	}
	columns := "_biscuit_weight"
	if result := path.Tally.result; result != "" {
		columns += fmt.Sprintf(", _biscuit_key(%d, _biscuit_id, 0) AS %s", path.Number, sql.Quote(result))
	}
	// The parameters stay, so that those after them keep their numbers.
	params := strings.Join(append(block.From.WrittenParams(), block.Where.WrittenParams()...), ", ")
	return sql.Edit{Span: span, Text: " (SELECT " + columns + " FROM " + heap.RowSet(path.Number) + ") AS " +
		sql.Quote(path.Tally.function.Label) + " WHERE NOT (0 AND 0 IN (" + params + ")) "}
}

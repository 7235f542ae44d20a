package plan

import (
	"fmt"
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/aggregate"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/sql"
)

var aggregateFunctions = map[string]aggregate.Function{
	"count": aggregate.Count, "sum": aggregate.Sum, "total": aggregate.Total,
	"avg": aggregate.Avg, "min": aggregate.Min, "max": aggregate.Max,
}

// addCall replaces the call of an aggregate function, if indexes can compute it.
func (g *grouping) addCall(call sql.Aggregate) bool {
	if g.trust(call.Name) == heap.Foreign || call.Distinct && call.Name != "count" {
		return false
	}
	filter := &Predicate{}
	if !call.Filter.Empty() {
		filter = g.exactly(g.condition(call.Filter), false)
	}
	if filter == nil {
		return false
	}
	for _, restate := range []func(sql.Aggregate, *Predicate) string{g.ofRows, g.ofKey, g.ofCondition, g.ofCase} {
		text := restate(call, filter)
		if text == "" {
			continue
		}
		if call.Params != nil { // They stay, so that those after them keep their numbers.
			text = "CASE WHEN 0 THEN " + strings.Join(call.Params, " + ") + " ELSE " + text + " END"
		}
		g.edits = append(g.edits, sql.Edit{Span: call.Span, Text: " (" + text + ") "})
		return true
	}
	return false
}

// exactly returns the predicate for just the rows in which a condition is true, or is
// false if negated is set. It returns nil if there is none.
func (g *grouping) exactly(c *sql.Condition, negated bool) *Predicate {
	predicate, exact := g.translate(c, negated)
	if !exact || predicate.runsQueries() {
		return nil
	}
	return predicate
}

// lookUp returns the SQL that gives an aggregate's value for the group in hand.
func (g *grouping) lookUp(a Aggregate) string {
	if a.Filter.IsAll() {
		a.Filter = nil
	}
	g.Aggregates = appendNew(g.Aggregates, a)
	// Either form is an aggregate, so a SELECT with no GROUP BY still has its one row.
	group := "sum(_biscuit_weight)"
	if len(g.Keys) == 0 {
		group = "count(*)" // which is 0, since such a SELECT is given no row
	}
	return fmt.Sprintf("%s(%s, %d)", heap.AggregateFunction, group, slices.Index(g.Aggregates, a))
}

func (g *grouping) countWhere(filter *Predicate) string {
	return g.lookUp(Aggregate{Function: aggregate.CountRows, Filter: filter})
}

// ofRows serves count(*), and a count of the rowid, which is never NULL. Like the
// functions below it returns the SQL that takes the call's place, or "".
func (g *grouping) ofRows(call sql.Aggregate, filter *Predicate) string {
	if call.Argument.Empty() || call.Name == "count" && g.isRowid(call.Argument) {
		return g.countWhere(filter)
	}
	return ""
}

func (t *translator) isRowid(e sql.Expr) bool {
	ref, ok := e.Column()
	return ok && t.table.Heap.IsRowid(ref.Column)
}

// ofKey serves a function of what a column keeps.
func (g *grouping) ofKey(call sql.Aggregate, filter *Predicate) string {
	function, needs := aggregateFunctions[call.Name], method.KeepsValues
	if call.Distinct {
		function, needs = aggregate.CountDistinct, method.KeepsEquality
	}
	// SQLite finds the ends of the rowids at once, and passes on that a value is JSON.
	if function.IsExtreme() && (g.isRowid(call.Argument) || slices.ContainsFunc(call.Argument.Functions(), mayGiveJSON)) {
		return ""
	}
	column := g.valuerOf(g.path, call.Argument, needs)
	if column == nil {
		return ""
	}
	return g.lookUp(Aggregate{Function: function, Column: column, Filter: filter})
}

func mayGiveJSON(function string) bool {
	return strings.HasPrefix(function, "json") || function == "->"
}

// overTruths gives each function of ones and zeros, from how many there are of each.
var overTruths = map[string]string{
	"count": "%[1]s + %[2]s",
	"sum":   "CASE WHEN %[1]s + %[2]s THEN %[1]s END",
	"total": "%[1]s + 0 * %[2]s + 0.0",
	"avg":   "(%[1]s + 0.0) / (%[1]s + %[2]s)", // Division by zero gives NULL.
}

// ofCondition serves a function of a comparison, as in sum(s LIKE ?). That is 1 where it
// is true, 0 where it is false, and otherwise NULL.
func (g *grouping) ofCondition(call sql.Aggregate, filter *Predicate) string {
	format, c := overTruths[call.Name], g.condition(call.Argument)
	if format == "" || call.Distinct || c.Op == sql.Truth || c.Op == sql.Opaque {
		return ""
	}
	ones, zeros := g.exactly(c, false), g.exactly(c, true)
	if ones == nil || zeros == nil {
		return ""
	}
	return fmt.Sprintf(format, g.countWhere(and(filter, ones)), g.countWhere(and(filter, zeros)))
}

// ofCase serves FILTER's older spellings: a function of CASE WHEN c THEN x END, which
// passes over the NULLs, and of CASE WHEN c THEN 1 ELSE 0 END.
func (g *grouping) ofCase(call sql.Aggregate, filter *Predicate) string {
	o := sql.ParseOperand(call.Argument)
	// CASE drops the collation of x, which decides what is least, and what is distinct.
	if o.Kind != sql.Case || !o.Base.Empty() || len(o.Args) < 2 || len(o.Args) > 3 || overTruths[call.Name] == "" || call.Distinct {
		return ""
	}
	chosen := g.exactly(g.condition(o.Args[0]), false)
	if chosen == nil {
		return ""
	}
	chosen = and(filter, chosen)
	isOne, elseNull := o.Args[1].Text() == "1", len(o.Args) == 2 || o.Args[2].Is("null")
	switch {
	case isOne && elseNull:
		return fmt.Sprintf(overTruths[call.Name], g.countWhere(chosen), "0")
	case isOne && o.Args[2].Text() == "0":
		ones := g.countWhere(chosen)
		return fmt.Sprintf(overTruths[call.Name], ones, "("+g.countWhere(filter)+" - "+ones+")")
	case elseNull:
		call.Argument = o.Args[1]
		return g.ofKey(call, chosen)
	}
	return ""
}

package plan

import (
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/sql"
)

// joinedElements returns what the block's table-valued functions require of the table.
//
// This is the rule "elements". In "FROM t, f(t.x) WHERE c", a row of t gives a result
// only if EXISTS (SELECT 1 FROM f(t.x) WHERE c), and a method may answer that. The join
// stays, so it still gives a row for each element.
func (p *planner) joinedElements(in scope) *Predicate {
	n := &Predicate{}
	for _, function := range p.functionsOf(in) {
		t := p.whereTranslator(in)
		terms := slices.DeleteFunc(p.requiredBy(in.block), func(c *sql.Condition) bool { return !in.mayConcern(function, c) })
		if len(terms) == 0 {
			continue
		}
		exists := p.condition(sql.ParseExpr("EXISTS (" + selectFrom(function, "1", terms) + ")"))
		if found, _ := t.offer(exists, false); found != nil {
			found.Label = label(found.Column, describe(&sql.Condition{Op: sql.And, Args: terms}, false))
			n = and(n, by(elementsRule, found))
		}
	}
	return n
}

// functionsOf returns the table-valued functions that are inner joined to a table, and
// whose arguments mention its keys.
func (p *planner) functionsOf(in scope) (functions []*sql.Source) {
	block := in.block
	if len(block.Sources) == 1 || in.source == p.query.Target || block.Nullable(in.source) || hasRightJoin(block) || sharesColumns(block) {
		return nil
	}
	for _, source := range block.Sources {
		_, _, isCall := source.Call()
		if isCall && source.Join == sql.InnerJoin && hasOwnLabel(block, source) && mentionsKey(source.Item, in) {
			functions = append(functions, source)
		}
	}
	return functions
}

// whereTranslator may use the partial indexes whose conditions the block's WHERE repeats.
func (p *planner) whereTranslator(in scope) *translator {
	t := p.newTranslator(in)
	if !in.block.Where.Empty() {
		t.findPartialIndexes(p.condition(in.block.Where).Conjuncts())
	}
	return t
}

// mayConcern reports whether a condition may name a column of a function.
func (in scope) mayConcern(function *sql.Source, c *sql.Condition) bool {
	return slices.ContainsFunc(c.Refs(), func(ref sql.Ref) bool {
		return sql.SameName(ref.Table, function.Label) || ref.Table == "" && in.table.Heap.Column(ref.Column) == nil
	})
}

func selectFrom(function *sql.Source, result string, terms []*sql.Condition) string {
	text := "SELECT " + result + " FROM " + function.Item.Numbered()
	if len(terms) == 0 {
		return text
	}
	conditions := make([]string, len(terms))
	for i, term := range terms {
		conditions[i] = "(" + term.SQL() + ")"
	}
	return text + " WHERE " + strings.Join(conditions, " AND ")
}

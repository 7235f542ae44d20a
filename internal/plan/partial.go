package plan

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/sql"
)

// findPartialIndexes compares conditions by their spelling, much as SQLite does.
func (t *translator) findPartialIndexes(conjuncts []*sql.Condition) {
	for _, index := range t.table.Indexes {
		if index.Where == "" || index.Dormant || t.textOnly {
			continue
		}
		var found []*sql.Condition
		for _, required := range sql.ParseCondition(sql.ParseExpr(index.Where)).Conjuncts() {
			found = append(found, t.findConjunct(conjuncts, required))
		}
		if !slices.Contains(found, nil) {
			t.repeats[index] = found
		}
	}
}

func (t *translator) findConjunct(conjuncts []*sql.Condition, required *sql.Condition) *sql.Condition {
	for _, c := range conjuncts {
		if c.Canonical() == required.Canonical() && !slices.ContainsFunc(c.Refs(), func(ref sql.Ref) bool {
			name, ok := t.resolve(ref)
			return !ok || !sql.SameName(name, ref.Column)
		}) {
			return c
		}
	}
	return nil
}

// withinPartialIndexes adds that a row is in each partial index that the predicate
// uses, and returns the conjuncts that this settles.
func (t *translator) withinPartialIndexes(predicate *Predicate) (_ *Predicate, implied []*sql.Condition) {
	for _, index := range predicate.indexes(nil) {
		if t.repeats[index] != nil {
			predicate = and(predicate, t.inPartialIndex(index))
			implied = append(implied, t.repeats[index]...)
		}
	}
	return predicate, implied
}

// inPartialIndex passes the rows that a partial index has.
func (t *translator) inPartialIndex(index *catalog.Index) *Predicate {
	for _, column := range t.table.Columns {
		if column.Membership && column.Index == index {
			filterer, _ := column.Indexer.(method.Filterer)
			notNull := filterer.Filter(&sql.Condition{Op: sql.IsNull}, true, &offer{translator: t, column: column})
			return &Predicate{Filter: notNull, Column: column, Label: label(column, index.Where)}
		}
	}
	return &Predicate{}
}

package plan

import (
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Predicate says which rows of one table can pass a clause, in terms that indexes
// answer. It is a leaf, or else the AND or the OR of Args. So the zero Predicate is
// every row.
type Predicate struct {
	// Filter is set for a term that Column answers.
	Filter *method.Filter
	Column *catalog.Column
	// Constant is set for a term with no column. It gives 1 for every row, or 0 for none.
	Constant method.Constants
	// Label describes a leaf, for EXPLAIN QUERY PLAN.
	Label string

	Or   bool
	Args []*Predicate
}

func (n *Predicate) isLeaf() bool { return n.Label != "" }

// IsAll reports whether the predicate narrows nothing.
func (n *Predicate) IsAll() bool { return !n.isLeaf() && !n.Or && len(n.Args) == 0 }

func and(a, b *Predicate) *Predicate {
	switch {
	case b.IsAll():
		return a
	case a.IsAll():
		return b
	case !a.isLeaf() && !a.Or:
		return &Predicate{Args: append(slices.Clip(a.Args), b)}
	}
	return &Predicate{Args: []*Predicate{a, b}}
}

// indexes appends those that the predicate uses.
func (n *Predicate) indexes(list []*catalog.Index) []*catalog.Index {
	if n.Column != nil {
		list = appendNew(list, n.Column.Index)
	}
	for _, arg := range n.Args {
		list = arg.indexes(list)
	}
	return list
}

// Name returns how EXPLAIN QUERY PLAN names an index.
func Name(index *catalog.Index) string { return strings.ToUpper(index.Method) + " INDEX " + index.Name }

func label(column *catalog.Column, condition string) string {
	return "USING " + Name(column.Index) + " " + bracketed(condition)
}

// bracketed puts a condition on one line, as it was typed.
func bracketed(condition string) string {
	return "(" + strings.Join(strings.Fields(sql.RestoreOperators(condition)), " ") + ")"
}

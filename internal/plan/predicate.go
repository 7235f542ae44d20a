package plan

import (
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Predicate says which rows of one table can pass a clause, in terms that indexes
// answer. It is a leaf, or else the AND or the OR of Args. So the zero Predicate is
// every row.
type Predicate struct {
	// Label describes a leaf, for EXPLAIN QUERY PLAN.
	Label string

	// A leaf has one of the next five.
	//
	// Filter is for a term that Column answers.
	Filter *method.Filter
	// Constant is for a term with no column. It gives 1 for every row, or 0 for none.
	Constant method.Constants
	// Rows is a query for the rowids that pass.
	Rows *Plan
	// Values is a query for values of Param. A row must pass Args[0] with one of them.
	Values *Plan
	// Choices returns those of which a row must pass one.
	Choices func(method.Binder) ([]Choice, error)

	Column *catalog.Column
	// Param is the number of a parameter that only Args have.
	Param int

	Or   bool
	Args []*Predicate

	table *catalog.Table // that Rows lists
	rules []string       // those that led to it
}

// Choice is the AND of some of a predicate's Args, each with a value for its Param.
type Choice []Assignment

// Assignment is a place in Args, and a value.
type Assignment struct {
	Arg   int
	Value value.Value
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
		return &Predicate{Args: append(slices.Clip(a.Args), b), rules: a.rules}
	}
	return &Predicate{Args: []*Predicate{a, b}}
}

// by notes the rule that led to a predicate.
func by(rule string, n *Predicate) *Predicate {
	if !n.IsAll() {
		n.rules = append([]string{rule}, n.rules...)
	}
	return n
}

// walk visits the predicate and all that it is made of, in subplans too.
func (n *Predicate) walk(visit func(*Predicate)) {
	visit(n)
	for _, arg := range n.Args {
		arg.walk(visit)
	}
	for _, path := range n.Rows.paths() {
		path.Predicate.walk(visit)
	}
}

// paths returns the usable ones. The plan may be nil.
func (p *Plan) paths() []*Path {
	if p == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(p.Paths), func(path *Path) bool { return path.Unused != "" })
}

// indexes appends those of its own table that the predicate uses.
func (n *Predicate) indexes(list []*catalog.Index) []*catalog.Index {
	if n.Column != nil {
		list = appendNew(list, n.Column.Index)
	}
	for _, arg := range n.Args {
		list = arg.indexes(list)
	}
	for _, path := range n.Rows.paths() {
		if path.Table == n.table {
			list = path.Predicate.indexes(list)
		}
	}
	return list
}

func (n *Predicate) usesIndex() bool { return len(n.indexes(nil)) > 0 }

// runsQueries reports whether binding the predicate may take long.
func (n *Predicate) runsQueries() bool {
	return n.Rows != nil || n.Values != nil || slices.ContainsFunc(n.Args, (*Predicate).runsQueries)
}

// Name returns how EXPLAIN QUERY PLAN names an index.
func Name(index *catalog.Index) string { return strings.ToUpper(index.Method) + " INDEX " + index.Name }

func label(column *catalog.Column, condition string) string {
	return "USING " + Name(column.Index) + " " + bracketed(condition)
}

// labelled makes a leaf of a predicate that stands for a condition, and names every
// index that it draws on.
func labelled(n *Predicate, c *sql.Condition) *Predicate {
	var names []string
	n.walk(func(part *Predicate) {
		if part.Column != nil {
			names = appendNew(names, Name(part.Column.Index))
		}
	})
	if names == nil {
		names = []string{"SQLITE"}
	}
	n.Label = "USING " + strings.Join(names, ", ") + " " + bracketed(describe(c, false))
	return n
}

// bracketed puts a condition on one line, as it was typed.
func bracketed(condition string) string {
	return "(" + strings.Join(strings.Fields(sql.RestoreOperators(condition)), " ") + ")"
}

package gin

import (
	"errors"
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/jsondoc"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/method/compare"
	"github.com/biscuitsql/biscuitsql/internal/method/pattern"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// facet is what a comparison reads of a node. Each is a column of json_each().
type facet string

const (
	valueFacet facet = "value"
	atomFacet  facet = "atom"
	typeFacet  facet = "type"
	keyFacet   facet = "key"
)

// tester gives a condition's test in one execution, for a walk that starts at root.
type tester func(b method.Binder, root []byte) (nodeTest, error)

// No value that comes out of JSON has an affinity or a collation.
var untyped compare.Key

const comparisons = compare.Negations | compare.Inequalities | compare.Truths

// comparisonOf returns nil unless the term compares a facet with constants.
func comparisonOf(of facet, term *sql.Condition, negated bool, in method.Scope) tester {
	bind := untyped.Tester(comparisons, term, negated, in)
	if term.Op == sql.InQuery && !negated {
		bind = listOf(term.Values[0], in)
	}
	if bind == nil {
		return nil
	}
	return func(b method.Binder, root []byte) (nodeTest, error) {
		test, err := bind(b)
		switch of {
		case typeFacet:
			return typeTest{test}, err
		case keyFacet:
			return keyTest{test, root}, err
		}
		return valueTest{test, of == atomFacet}, err
	}
}

var errNotAList = errors.New("the list is not a JSON array of scalars")

// listOf serves "IN (SELECT value FROM json_each(?))", which is how SQLite takes a list
// in one parameter.
func listOf(subquery sql.Expr, in method.Scope) compare.Tester {
	w, ok := parseWalk(subquery)
	if !ok || w.reach != children || len(w.args) != 1 || !w.where.Empty() || w.selected() != valueFacet || !in.IsConstant(w.args[0]) {
		return nil
	}
	operand := in.Constants(method.Unconverted, w.args[0])
	return func(b method.Binder) (compare.Test, error) {
		values, err := operand(b)
		if err != nil {
			return compare.Test{}, err
		}
		values, err = scalarsOf(values[0])
		return untyped.Equal(values...), err
	}
}

// scalarsOf leaves out null, which equals nothing.
func scalarsOf(list value.Value) (values []value.Value, err error) {
	var parser jsondoc.Parser
	d, err := parser.Parse(list)
	if err != nil || parser.Unusual || d[0].Kind != jsondoc.Array {
		return nil, errNotAList
	}
	for _, node := range d[1:] {
		if node.Kind.IsContainer() {
			return nil, errNotAList
		}
		if node.Kind != jsondoc.Null {
			values = append(values, node.Value())
		}
	}
	return values, nil
}

// matchOf returns nil unless the term matches a pattern against a value. isValue tells
// which expression that is.
func matchOf(of facet, isValue func(sql.Expr) bool, term *sql.Condition, negated bool, in method.Scope) tester {
	bind := pattern.MatcherOf(term, negated, valueScope{in, isValue})
	if bind == nil {
		return nil
	}
	return func(b method.Binder, _ []byte) (nodeTest, error) {
		compiled, err := bind(b)
		return patternTest{compiled, of == atomFacet}, err
	}
}

// valueScope shows a node's value as the key.
type valueScope struct {
	method.Scope
	isValue func(sql.Expr) bool
}

func (s valueScope) Key(e sql.Expr) (int, bool) { return 0, s.isValue(e) }

// Settings leaves out the doubt about blobs, of which JSON has none.
func (s valueScope) Settings() *method.Settings {
	settings := *s.Scope.Settings()
	settings.MatchesBlobs = true
	return &settings
}

// testerOf reads a condition on the rows of a walk, and pushes NOT down to its comparisons.
// What it cannot read passes every node, and then the tester is not exact.
func (w *walk) testerOf(c *sql.Condition, negated bool, in method.Scope) (t tester, exact bool) {
	switch c.Op {
	case sql.Not:
		return w.testerOf(c.Args[0], !negated, in)
	case sql.And, sql.Or:
		parts, exact := make([]tester, len(c.Args)), true
		for i, arg := range c.Args {
			part, partExact := w.testerOf(arg, negated, in)
			parts[i], exact = part, exact && partExact
		}
		return combine(parts, (c.Op == sql.Or) != negated), exact
	}
	t = w.leaf(c, negated, in)
	return t, t != nil
}

func (w *walk) leaf(term *sql.Condition, negated bool, in method.Scope) tester {
	term = constantOnTheRight(term, in)
	if of := w.facetOf(term.Subject); of != "" && !term.Op.ReadsText() {
		return comparisonOf(of, term, negated, in)
	}
	for _, of := range []facet{valueFacet, atomFacet} {
		if t := matchOf(of, func(e sql.Expr) bool { return w.facetOf(e) == of }, term, negated, in); t != nil {
			return t
		}
	}
	return nil
}

func constantOnTheRight(term *sql.Condition, in method.Scope) *sql.Condition {
	op, ok := term.Op.Mirrored()
	if !ok || !in.IsConstant(term.Subject) || term.Subject.Has("true", "false") { // On the left TRUE is only a number.
		return term
	}
	return &sql.Condition{Op: op, Subject: term.Values[0], Values: []sql.Expr{term.Subject}}
}

// combine takes nil for a part that passes every node, and may return that.
func combine(parts []tester, or bool) tester {
	known := slices.DeleteFunc(slices.Clone(parts), func(t tester) bool { return t == nil })
	if len(known) == 0 || or && len(known) < len(parts) {
		return nil
	}
	return func(b method.Binder, root []byte) (_ nodeTest, err error) {
		tests := make([]nodeTest, len(known))
		for i := 0; err == nil && i < len(known); i++ {
			tests[i], err = known[i](b, root)
		}
		if or {
			return anyOf(tests), err
		}
		return allOf(tests), err
	}
}

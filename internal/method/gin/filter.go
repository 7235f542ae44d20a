package gin

import (
	"errors"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Filter implements method.Filterer.
func (indexer) Filter(term *sql.Condition, negated bool, in method.Scope) *method.Filter {
	if subquery, ok := term.Subject.Exists(); ok && term.Op == sql.Truth {
		return existsFilter(subquery, negated, in)
	}
	if term.Op == sql.InQuery && in.IsConstant(term.Subject) {
		return inFilter(term, negated, in)
	}
	if term.Op == sql.Truth {
		if filter := containsFilter(term.Subject, negated, in); filter != nil {
			return filter
		}
	}
	return pathFilter(term, negated, in)
}

// filterOf makes a filter that asks one query of each column.
func filterOf(exact, passesNull bool, bind func(method.Binder) (predicate, error)) *method.Filter {
	return &method.Filter{Exact: exact, MayDoubt: true, PassesNull: passesNull, Bind: func(b method.Binder) ([]method.Predicate, error) {
		p, err := bind(b)
		if err != nil {
			return nil, err
		}
		return []method.Predicate{p}, nil
	}}
}

// predicate passes the rows that have one of the nodes, or else those that have none.
func (n *nodes) predicate(b method.Binder, none bool) (predicate, error) {
	s, err := n.bind(b)
	return func(c *column) query {
		q := s.exists(c)
		q.negated = none
		return q
	}, err
}

// existsFilter answers EXISTS of a walk.
func existsFilter(subquery sql.Expr, negated bool, in method.Scope) *method.Filter {
	w, ok := parseWalk(subquery)
	if !ok {
		return nil
	}
	n, exact := w.nodes(in)
	switch {
	case exact:
		return filterOf(true, negated, func(b method.Binder) (predicate, error) { return n.predicate(b, negated) })
	case n == nil, negated:
		return nil
	}
	members := w.members(n, in)
	if n.test == nil && members == nil {
		return nil
	}
	return filterOf(false, false, func(b method.Binder) (predicate, error) { return n.withMembers(b, members) })
}

func (n *nodes) withMembers(b method.Binder, members []*nodes) (predicate, error) {
	s, err := n.bind(b)
	bound := make([]selection, len(members))
	for i := 0; err == nil && i < len(members); i++ {
		bound[i], err = members[i].bind(b)
	}
	return func(c *column) query {
		q := s.exists(c)
		for _, member := range bound {
			q.sets = append(q.sets, s.ofMember(c, member))
		}
		return q
	}, err
}

var errNullIn = errors.New("the left side of IN is NULL")

// inFilter answers "constant IN (SELECT value FROM a walk)". That is true if some node
// equals the constant, and false if none does and none is NULL.
func inFilter(term *sql.Condition, negated bool, in method.Scope) *method.Filter {
	w, ok := parseWalk(term.Values[0])
	if !ok || term.Subject.MayCoerce() || term.Subject.Row() != nil || w.selected() != valueFacet && w.selected() != atomFacet {
		return nil
	}
	walked, exact := w.nodes(in)
	if walked == nil || negated && !exact {
		return nil
	}
	operand, ofAtom := in.Constants(method.Unconverted, term.Subject), w.selected() == atomFacet
	equal := func(b method.Binder, _ []byte) (nodeTest, error) {
		values, err := operand(b)
		switch {
		case err != nil:
			return nil, err
		case values[0].Type == value.Null:
			return nil, errNullIn
		case negated:
			values = append(values, value.Value{})
		}
		return valueTest{untyped.Equal(values...), ofAtom}, nil
	}
	walked.test = combine([]tester{walked.test, equal}, false)
	return filterOf(exact, negated, func(b method.Binder) (predicate, error) { return walked.predicate(b, negated) })
}

// singleNode returns the node that a term is about, with the term as its test, or nil.
func singleNode(term *sql.Condition, negated bool, in method.Scope) *nodes {
	n := &nodes{}
	isValue := func(e sql.Expr) (ok bool) {
		n.from, ok = locateValue(e, in)
		return ok
	}
	switch {
	case term.Op.ReadsText():
		n.test = matchOf(valueFacet, isValue, term, negated, in)
	case isValue(term.Subject):
		n.test = comparisonOf(valueFacet, term, negated, in)
	default:
		if from, ok := locateType(term.Subject, in); ok {
			n.from, n.test = from, comparisonOf(typeFacet, term, negated, in)
		}
	}
	if n.test == nil {
		return nil
	}
	return n
}

// mayPassNull finds the terms that are true or false whatever their subject is.
func mayPassNull(term *sql.Condition) bool {
	return term.Op == sql.Is || term.Op == sql.IsNull || term.Op == sql.In && len(term.Values) == 0
}

// pathFilter answers a comparison of one node. Where a document lacks the node, the
// subject is NULL. If that passes, the rows are those with no node that fails.
func pathFilter(term *sql.Condition, negated bool, in method.Scope) *method.Filter {
	passing := singleNode(term, negated, in)
	if passing == nil {
		return nil
	}
	if !mayPassNull(term) {
		return filterOf(true, false, func(b method.Binder) (predicate, error) { return passing.predicate(b, false) })
	}
	failing := singleNode(term, !negated, in)
	comparison := untyped.Tester(comparisons, term, negated, in)
	return filterOf(true, true, func(b method.Binder) (predicate, error) {
		test, err := comparison(b)
		switch {
		case err != nil:
			return nil, err
		case passes(test, value.Value{}):
			return failing.predicate(b, true)
		}
		return passing.predicate(b, false)
	})
}

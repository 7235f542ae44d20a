package bitmap

import (
	"errors"
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

var errInexactReal = errors.New("a REAL column is compared with an integer that no real equals")

// Filter implements method.Filterer.
func (x indexer) Filter(term *sql.Condition, negated bool, in method.Scope) *method.Filter {
	if !x.answers(term, in) {
		return nil
	}
	op := term.Op
	filter := &method.Filter{Exact: true, PassesNull: op == sql.Is || op == sql.IsNull || op == sql.In && len(term.Values) == 0}
	if truth, ok := truthTest(term, negated); ok {
		if !in.Settings().UTF8 {
			return nil // SQLite reads a blob's number in the database's encoding.
		}
		filter.Bind = func(method.Binder) ([]method.Predicate, error) { return []method.Predicate{truth}, nil }
		return filter
	}
	operands := in.Constants(method.For(x.key.Affinity), term.Values...)
	filter.Bind = func(b method.Binder) ([]method.Predicate, error) {
		values, err := operands(b)
		if err != nil {
			return nil, err
		}
		picked, err := x.valueTest(op, values, negated)
		return []method.Predicate{picked}, err
	}
	return filter
}

func (x indexer) answers(term *sql.Condition, in method.Scope) bool {
	if !slices.Contains([]sql.Op{sql.Equal, sql.In, sql.Is, sql.IsNull, sql.Truth}, term.Op) {
		return false
	}
	if _, ok := in.Key(term.Subject); !ok || !in.Settings().KnowsCollation(x.key.Collation) {
		return false
	}
	if term.Op == sql.Is && term.Values[0].Has("in") {
		return false // SQLite reads "IS (1 NOT IN ())" as IS TRUE.
	}
	return !slices.ContainsFunc(term.Values, func(e sql.Expr) bool { return !in.IsConstant(e) || e.MayCoerce() })
}

// truthTest answers a bare operand, IS TRUE and IS FALSE.
func truthTest(term *sql.Condition, negated bool) (test, bool) {
	switch {
	case term.Op == sql.Truth:
		return test{truthy: true, others: negated}, true
	case term.Op == sql.Is && (term.Values[0].Is("true") || term.Values[0].Is("false")):
		return test{truthy: true, others: negated != term.Values[0].Is("false"), null: negated}, true
	}
	return test{}, false
}

// exactInReal is the integer past which = and IN disagree about a REAL column.
const exactInReal = 1 << 53

func (x indexer) valueTest(op sql.Op, values []value.Value, negated bool) (test, error) {
	picked, hasNull := test{others: negated}, op == sql.IsNull
	for i, v := range values {
		switch {
		case v.Type == value.Null:
			hasNull = true
		case v.Type == value.Integer && x.key.Affinity == value.RealAffinity && (v.Int > exactInReal || v.Int < -exactInReal):
			return picked, errInexactReal
		default:
			picked.entries = append(picked.entries, x.Entry(nil, values[i:i+1]))
		}
	}
	switch {
	case op == sql.Is || op == sql.IsNull:
		picked.null = hasNull != negated
	case negated && hasNull:
		return test{}, nil // It is never known to differ from NULL.
	case negated && len(values) == 0:
		picked.null = true
	}
	return picked, nil
}

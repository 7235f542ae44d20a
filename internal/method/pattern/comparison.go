package pattern

import (
	"math"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// outcomes says where a number must lie, beside another, for a term to be true.
type outcomes struct{ below, at, above bool }

var outcomesOf = map[sql.Op]outcomes{
	sql.Less:         {below: true},
	sql.LessEqual:    {below: true, at: true},
	sql.Equal:        {at: true},
	sql.GreaterEqual: {at: true, above: true},
	sql.Greater:      {above: true},
}

func (o outcomes) hold(number, bound float64) bool {
	switch {
	case number < bound:
		return o.below
	case number > bound:
		return o.above
	}
	return o.at
}

// comparison is a term that compares a function's number with a constant.
type comparison struct {
	outcomes
	constant method.Constants // nil for zero
}

// nonzero is what a number means by itself.
func nonzero(negated bool) comparison {
	return comparison{outcomes: outcomes{below: !negated, at: negated, above: !negated}}
}

func comparisonIn(term *sql.Condition, negated bool, in method.Scope) (comparison, bool) {
	if term.Op == sql.Truth {
		return nonzero(negated), true
	}
	wanted, ok := outcomesOf[term.Op]
	if !ok {
		return comparison{}, false
	}
	if negated {
		wanted = outcomes{!wanted.below, !wanted.at, !wanted.above}
	}
	bound := term.Values[0]
	if !in.IsConstant(bound) || bound.MayCoerce() {
		return comparison{}, false
	}
	return comparison{wanted, in.Constants(method.Unconverted, bound)}, true
}

// bound returns the constant. It reports false for NULL, with which the term is
// never true.
func (c comparison) bound(b method.Binder) (bound float64, ok bool, err error) {
	if c.constant == nil {
		return 0, true, nil
	}
	values, err := c.constant(b)
	if err != nil {
		return 0, false, err
	}
	switch v := values[0]; v.Type {
	case value.Null:
		return 0, false, nil
	case value.Integer:
		return float64(v.Int), true, nil
	case value.Real:
		return v.Float(), true, nil
	}
	return math.Inf(1), true, nil // Text and blobs sort after every number.
}

package compare

import (
	"math"
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Equal returns the test that passes the values that equal one of the given ones,
// taking NULL to equal itself.
func (k Key) Equal(values ...value.Value) Test {
	if len(values) > 1 {
		values = slices.Clone(values)
		slices.SortFunc(values, k.Compare)
		values = slices.CompactFunc(values, func(a, b value.Value) bool { return k.Compare(a, b) == 0 })
	}
	test := Test{Collation: k.Collation, Ranges: make([]Range, len(values))}
	for i, v := range values {
		test.Ranges[i] = Range{Cut{v, Before}, Cut{v, After}}
	}
	return test
}

func (k Key) ranges(ranges ...Range) Test { return Test{Collation: k.Collation, Ranges: ranges} }

func isNull(v value.Value) bool { return v.Type == value.Null }

// equalityTest serves =, IN, IS and ISNULL.
func (k Key) equalityTest(op sql.Op, values []value.Value, negated bool) Test {
	if op == sql.IsNull {
		values = []value.Value{{}}
	}
	neverNull := op == sql.Is || op == sql.IsNull || len(values) == 0
	switch {
	case neverNull && negated:
		return k.Equal(values...).others()
	case neverNull:
		return k.Equal(values...)
	case !negated:
		return k.Equal(slices.DeleteFunc(values, isNull)...)
	case slices.ContainsFunc(values, isNull):
		return k.ranges() // Nothing is known to differ from NULL.
	}
	return k.Equal(append(values, value.Value{})...).others()
}

// firstOfRows returns what a comparison of rows implies of their first values, or nil.
// The next page's (at, id) < (?, ?) can be true only where at <= ?.
func firstOfRows(term *sql.Condition, negated bool) *sql.Condition {
	if !term.Op.IsRange() {
		return nil
	}
	left, right := term.Subject.Row(), term.Values[0].Row()
	if left == nil || right == nil {
		return nil
	}
	implied := &sql.Condition{Op: sql.GreaterEqual, Subject: left[0], Values: right[:1]}
	if isLess(term.Op) != negated {
		implied.Op = sql.LessEqual
	}
	return implied
}

func isLess(op sql.Op) bool { return op == sql.Less || op == sql.LessEqual }

func (k Key) inequalityTest(op sql.Op, v value.Value, negated bool) Test {
	if isNull(v) {
		return k.ranges()
	}
	cut := Cut{v, Before}
	if op == sql.LessEqual || op == sql.Greater {
		cut.Side = After
	}
	if isLess(op) != negated {
		return k.ranges(Range{afterNull, cut})
	}
	return k.ranges(Range{cut, end})
}

// truthTest serves a bare operand, IS TRUE and IS FALSE.
func (k Key) truthTest(term *sql.Condition, negated bool) (test Test, ok bool) {
	wanted, passesNull := !negated, false
	switch {
	case term.Op == sql.Truth:
	case term.Op == sql.Is && (term.Values[0].Is("true") || term.Values[0].Is("false")):
		wanted, passesNull = negated == term.Values[0].Is("false"), negated
	default:
		return Test{}, false
	}
	test = k.ranges()
	if passesNull {
		test.Ranges = []Range{{start, afterNull}}
	}
	beforeZero, afterZero := Cut{value.Int(0), Before}, Cut{value.Int(0), After}
	if wanted {
		afterNumbers := Cut{value.Float(math.Inf(1)), After}
		test.Ranges, test.strings = append(test.Ranges, Range{afterNull, beforeZero}, Range{afterZero, afterNumbers}), trueStrings
	} else {
		test.Ranges, test.strings = append(test.Ranges, Range{beforeZero, afterZero}), falseStrings
	}
	return test, true
}

package exec

import (
	"errors"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/bitmap"
	"github.com/biscuitsql/biscuitsql/internal/rowset"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

var errInexactReal = errors.New("a REAL column is compared with an integer that no real equals")

func (t *translator) bitmapLeaf(c *sql.Condition, negated bool, of *subject) *node {
	test, isTruth := truthTest(c, negated)
	trueOfNull := c.Op == sql.Is || c.Op == sql.IsNull || c.Op == sql.In && len(c.Values) == 0
	if trueOfNull && t.nullable || isTruth && !t.settings.utf8 {
		return nil
	}
	var operands *constants
	if !isTruth {
		operands = newConstants(c.Values, conversions[of.Affinity])
	}
	op, text := c.Op, of.describe(c, negated)
	return &node{index: of.Index.Name, bind: func(b *binder) (*rowset.Filter, error) {
		filter := &rowset.Filter{Predicate: test, Column: of.number, Label: text}
		if isTruth {
			return filter, nil
		}
		values, err := b.values(operands)
		if err == nil {
			filter.Predicate, err = valueTest(op, values, negated, of)
		}
		return filter, err
	}}
}

// truthTest answers a bare operand, IS TRUE and IS FALSE.
func truthTest(c *sql.Condition, negated bool) (bitmap.Test, bool) {
	switch {
	case c.Op == sql.Truth:
		return bitmap.Test{True: true, Others: negated}, true
	case c.Op == sql.Is && (c.Values[0].Is("true") || c.Values[0].Is("false")):
		return bitmap.Test{True: true, Others: negated != c.Values[0].Is("false"), Null: negated}, true
	}
	return bitmap.Test{}, false
}

func valueTest(op sql.Op, values []value.Value, negated bool, of *subject) (bitmap.Test, error) {
	test, hasNull := bitmap.Test{Others: negated}, op == sql.IsNull
	for _, v := range values {
		const exactInReal = 1 << 53 // Past this, = and IN disagree.
		if v.Type == value.Integer && of.Affinity == heap.RealAffinity && (v.Int > exactInReal || v.Int < -exactInReal) {
			return test, errInexactReal
		}
		if hasNull = hasNull || v.Type == value.Null; v.Type != value.Null {
			test.Entries = append(test.Entries, of.Method.Entry(nil, v))
		}
	}
	switch {
	case op == sql.Is || op == sql.IsNull:
		test.Null = hasNull != negated
	case negated && hasNull:
		return bitmap.Test{}, nil // It is never known to differ from NULL.
	case negated && len(values) == 0:
		test.Null = true
	}
	return test, nil
}

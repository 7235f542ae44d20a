package nearest

import (
	"errors"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/internal/vector"
	"github.com/biscuitsql/biscuitsql/internal/vector/codes"
	"github.com/biscuitsql/biscuitsql/sql"
)

var functionOf = [...]string{codes.L2: sql.L2Function, codes.Cosine: sql.CosineFunction, codes.InnerProduct: sql.InnerProductFunction}

// measure is an expression whose value is offset + sign·d, where d is the distance
// from the key to a constant vector, as the index's operator gives it.
type measure struct {
	query        sql.Expr
	offset, sign float64
}

// measureOf recognizes the index's function, minus it, and one minus it, which is how
// people write a similarity.
func (ix *indexer) measureOf(e sql.Expr, in method.Scope) (m measure, ok bool) {
	o := sql.ParseOperand(e)
	inner, negated := e.Negation()
	switch {
	case negated:
		m, ok = ix.measureOf(inner, in)
		return measure{m.query, -m.offset, -m.sign}, ok
	case o.Kind == sql.Binary && o.Name == "-" && (o.Args[0].Text() == "1" || o.Args[0].Text() == "1.0"):
		m, ok = ix.measureOf(o.Args[1], in)
		return measure{m.query, 1 - m.offset, -m.sign}, ok
	case o.Kind != sql.Call || o.Name != functionOf[ix.metric] || len(o.Args) != 2:
		return m, false
	}
	m.sign = 1
	if ix.metric == codes.InnerProduct {
		m.sign = -1
	}
	for i, arg := range o.Args {
		if _, isKey := in.Key(arg); isKey && in.IsConstant(o.Args[1-i]) {
			m.query = o.Args[1-i]
			return m, in.IsStandard(o.Name)
		}
	}
	return m, false
}

var errNoDistance = errors.New("no row has a distance from that vector")

// queryOf returns the vector that a measure starts from.
func (ix *indexer) queryOf(v value.Value) (vector.Vector, error) {
	if v.Type == value.Null {
		return nil, errNoDistance
	}
	query, err := finiteVector(v)
	if err == nil && ix.metric == codes.Cosine && query.IsZero() {
		return nil, errNoDistance
	}
	return query, err
}

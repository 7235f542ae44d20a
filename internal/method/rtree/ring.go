package rtree

import (
	"errors"
	"math"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// ringFilter serves a bound on a distance.
func ringFilter(term *sql.Condition, negated bool, in method.Scope) *method.Filter {
	if !term.Op.IsRange() || !in.IsConstant(term.Values[0]) || term.Values[0].MayCoerce() {
		return nil
	}
	call, ok := distanceCallOf(term.Subject, in)
	if !ok {
		return nil
	}
	// A distance is never NULL, so NOT only turns the comparison round.
	below := (term.Op == sql.Less || term.Op == sql.LessEqual) != negated
	strict := (term.Op == sql.Less || term.Op == sql.Greater) != negated
	bound := in.Constants(method.Unconverted, term.Values[0])
	return &method.Filter{Exact: true, PassesNull: !below, Bind: func(b method.Binder) ([]method.Predicate, error) {
		metres, err := finiteBound(bound, b)
		if err != nil {
			return nil, err
		}
		d, err := call.bind(b)
		return []method.Predicate{bounded(d, metres, below, strict)}, err
	}}
}

var errNoBound = errors.New("the bound on the distance is not a finite number")

func finiteBound(bound method.Constants, b method.Binder) (float64, error) {
	values, err := bound(b)
	if err != nil {
		return 0, err
	}
	// An integer is rounded only where it is far past any distance.
	metres := degrees(values[0])
	if values[0].Type == value.Text || math.IsNaN(metres) || math.IsInf(metres, 0) {
		return 0, errNoBound
	}
	return metres, nil
}

// between passes the rows at a distance from least to most.
type between struct {
	distance
	least, most float64
}

func bounded(d distance, metres float64, below, strict bool) between {
	switch {
	case below && strict:
		return between{d, 0, math.Nextafter(metres, math.Inf(-1))}
	case below:
		return between{d, 0, metres}
	case strict:
		return between{d, math.Nextafter(metres, nowhere), nowhere}
	}
	return between{d, metres, nowhere}
}

// And implements method.Conjoiner.
func (b between) And(other method.Predicate) (method.Predicate, bool) {
	c, ok := other.(between)
	return between{b.distance, max(b.least, c.least), min(b.most, c.most)}, ok && b.distance == c.distance
}

// Over implements method.Predicate.
func (b between) Over(column method.Column, dead *roaring.Bitmap) method.Search {
	t := asTree(column)
	return t.search(&ring{ruler{b.distance, t}, b.least, b.most}, dead)
}

// ring is the shape of between.
type ring struct {
	ruler
	least, most float64
}

func (r *ring) covers(low, high []uint32) cover {
	nearest := r.nearest(low, high)
	if nearest > r.most {
		return none
	}
	switch farthest := r.farthest(low, high); {
	case farthest < r.least:
		return none
	case r.least <= nearest && farthest <= r.most:
		return all
	}
	return some
}

func (r *ring) has(point []uint32) bool {
	metres := r.to(point)
	return r.least <= metres && metres <= r.most
}

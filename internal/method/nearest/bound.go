package nearest

import (
	"context"
	"errors"
	"math"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/internal/vector/codes"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Filter implements method.Filterer, for an upper bound on the distance. It scans the
// codes and uses no structure, because a filter may miss no row.
func (ix *indexer) Filter(term *sql.Condition, negated bool, in method.Scope) *method.Filter {
	below := term.Op == sql.Less || term.Op == sql.LessEqual
	if !below && term.Op != sql.Greater && term.Op != sql.GreaterEqual {
		return nil
	}
	m, ok := ix.measureOf(term.Subject, in)
	if negated {
		below = !below
	}
	if !ok || below != (m.sign > 0) || !in.IsConstant(term.Values[0]) || term.Values[0].MayCoerce() {
		return nil
	}
	constants := in.Constants(method.Unconverted, m.query, term.Values[0])
	return &method.Filter{Bind: func(b method.Binder) ([]method.Predicate, error) {
		values, err := constants(b)
		if err != nil {
			return nil, err
		}
		return ix.bindBound(m, values[0], values[1])
	}}
}

var errNoBound = errors.New("the bound on the distance is not a finite number")

func (ix *indexer) bindBound(m measure, from, bound value.Value) ([]method.Predicate, error) {
	query, err := ix.queryOf(from)
	if err != nil {
		return nil, err
	}
	var number float64
	switch {
	case bound.Type == value.Integer:
		number = float64(bound.Int)
	case bound.Type == value.Real && !math.IsInf(bound.Float(), 0):
		number = bound.Float()
	default:
		return nil, errNoBound
	}
	const rounding = 1e-15 // of SQLite's subtraction from the offset
	b := &ball{radius: (number-m.offset)*m.sign + rounding*(math.Abs(number)+math.Abs(m.offset))}
	if ix.metric == codes.Cosine {
		b.radius = math.Sqrt(2 * max(0, b.radius)) // between vectors of length one
	}
	b.query.Set(query, ix.metric)
	return []method.Predicate{b}, nil
}

// ball passes the rows that may lie within a radius of the query.
type ball struct {
	query  codes.Query
	radius float64
}

func (b *ball) Over(c method.Column, dead *roaring.Bitmap) method.Search {
	return &ballSearch{b, asColumn(c), dead}
}

type ballSearch struct {
	*ball
	column *column
	dead   *roaring.Bitmap
}

func (s *ballSearch) Estimate() int {
	const sampleSize = 256
	step, sample := 1+s.column.Len()/sampleSize, roaring.New()
	for row := 0; row < s.column.Len(); row += step {
		sample.Add(uint32(row))
	}
	found, _ := s.Narrow(context.Background(), sample, 0, s.column.Len()) // Only its context can fail it.
	return min(int(found.GetCardinality())*step+step/2, s.column.Len())
}

func (s *ballSearch) Cost() int { return s.column.Len() * s.column.loose.ScanCost() }

func (s *ballSearch) Count(ctx context.Context) (int, error) {
	rows, err := s.Range(ctx, 0, s.column.Len())
	return int(rows.GetCardinality()), err
}

func (s *ballSearch) Range(ctx context.Context, from, to int) (*roaring.Bitmap, error) {
	rows := roaring.New()
	rows.AddRange(uint64(from), uint64(to))
	return s.Narrow(ctx, rows, from, to)
}

func (s *ballSearch) Narrow(ctx context.Context, rows *roaring.Bitmap, from, to int) (*roaring.Bitmap, error) {
	rows.RemoveRange(0, uint64(from))
	rows.RemoveRange(uint64(to), math.MaxUint32)
	if s.dead != nil {
		rows.AndNot(s.dead)
	}
	found := s.column.unjudged(rows, s.query.Dims())
	if s.column.loose.Dims() != s.query.Dims() {
		return found, nil
	}
	return found, s.column.scan(ctx, &s.query, rows, &s.radius, func(row uint32, _ codes.Bounds) { found.Add(row) })
}

package gin

import (
	"cmp"
	"context"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/jsondoc"
	"github.com/biscuitsql/biscuitsql/internal/method"
)

// query is what a term of SQL asks of one column's rows.
type query struct {
	// A row matches if it passes each of these sets, and then verify, if that is set.
	sets   []*termSet
	verify func(d jsondoc.Document, terms []uint32) bool
	// negated asks for the rows that do not match, and that pass within if that is set.
	negated bool
	within  *termSet
	// loose says that some rows that match may not pass the term of SQL.
	loose bool
}

// predicate implements method.Predicate.
type predicate func(*column) query

func (p predicate) Over(of method.Column, dead *roaring.Bitmap) method.Search {
	c, _ := of.(*column)
	s := &search{query: p(c), column: c, dead: dead, opaque: c.opaqueRows(dead), matches: c.Len()}
	if s.loose && s.negated {
		s.sets = []*termSet{{}} // No row is sure to match.
	}
	estimates := make(map[*termSet]int, len(s.sets))
	for _, set := range s.sets {
		set.settle()
		estimates[set] = c.estimate(set)
		s.matches = int(float64(s.matches) * min(1, float64(estimates[set])/float64(max(1, c.Len()))))
		s.work += estimates[set]/rowsPerStep + set.spans.count()
	}
	slices.SortFunc(s.sets, func(a, b *termSet) int { return cmp.Compare(estimates[a], estimates[b]) })
	if s.verify != nil {
		s.work += s.matches * c.termsPerRow()
	}
	return s
}

// A step is the work of testing one term, which is that of joining so many rows to a set.
const rowsPerStep = 16

func (c *column) termsPerRow() int { return 1 + len(c.rowTerms)/max(1, c.Len()) }

// opaqueRows returns the live ones, or nil if there is none.
func (c *column) opaqueRows(dead *roaring.Bitmap) *roaring.Bitmap {
	terms := c.opaqueTerms()
	if terms == nil {
		return nil
	}
	rows, _ := c.rowsWith(context.Background(), &termSet{spans: terms}) // It is one term.
	if dead != nil {
		rows = roaring.AndNot(rows, dead)
	}
	if rows.IsEmpty() {
		return nil
	}
	return rows
}

// search reads the terms of the rows that it is asked about, for as long as that is less
// work than finding all matches by the terms' lists.
type search struct {
	query
	column       *column
	dead, opaque *roaring.Bitmap
	matches      int // a guess
	work         int // the steps that the lists take, less those spent on rows
	found        *roaring.Bitmap
	room         jsondoc.Document
}

// HasDoubts implements method.Doubter.
func (s *search) HasDoubts() bool { return s.loose || s.opaque != nil }

func (s *search) Estimate() int {
	rows := s.matches
	if s.negated {
		rows = s.column.Len() - rows
	}
	if s.opaque != nil {
		rows += int(s.opaque.GetCardinality())
	}
	return min(rows, s.column.Len())
}

func (s *search) Cost() int {
	const bytesPerStep = 16
	return max(0, s.work) * bytesPerStep
}

func (s *search) Count(ctx context.Context) (int, error) {
	rows, err := s.all(ctx)
	if err != nil {
		return 0, err
	}
	return int(rows.GetCardinality()), nil
}

func (s *search) Range(ctx context.Context, from, to int) (*roaring.Bitmap, error) {
	if from == 0 && to >= s.column.Len() {
		rows, err := s.all(ctx)
		if err != nil {
			return nil, err
		}
		return rows.Clone(), nil
	}
	return s.Narrow(ctx, s.live(from, min(to, s.column.Len())), from, to)
}

func (s *search) live(from, to int) *roaring.Bitmap {
	rows := roaring.New()
	rows.AddRange(uint64(from), uint64(to))
	if s.dead != nil {
		rows.AndNot(s.dead)
	}
	return rows
}

func (s *search) Narrow(ctx context.Context, rows *roaring.Bitmap, _, _ int) (*roaring.Bitmap, error) {
	if steps := int(rows.GetCardinality()) * s.column.termsPerRow(); s.found == nil && steps < s.work {
		s.work -= steps
		return keep(ctx, rows, s.passes)
	}
	all, err := s.all(ctx)
	if err != nil {
		return nil, err
	}
	return roaring.And(rows, all), nil
}

func keep(ctx context.Context, rows *roaring.Bitmap, passes func(row uint32) bool) (*roaring.Bitmap, error) {
	all := rows.ToArray()
	kept := all[:0]
	for i, row := range all {
		if i%checkEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if passes(row) {
			kept = append(kept, row)
		}
	}
	return roaring.BitmapOf(kept...), nil
}

func (s *search) passes(row uint32) bool {
	terms := s.column.termsOf(row)
	switch {
	case s.opaque != nil && s.opaque.Contains(row):
		return true
	case s.within != nil && !s.within.hasAny(terms):
		return false
	}
	lacks := slices.ContainsFunc(s.sets, func(set *termSet) bool { return !set.hasAny(terms) })
	return (!lacks && (s.verify == nil || s.verifies(row))) != s.negated
}

func (s *search) verifies(row uint32) bool {
	s.room = s.column.document(row, s.room)
	return s.verify(s.room, s.column.termsOf(row))
}

// all returns every row that passes. They must not be changed.
func (s *search) all(ctx context.Context) (rows *roaring.Bitmap, err error) {
	if s.found != nil {
		return s.found, nil
	}
	rows, err = s.matching(ctx)
	if err == nil && s.negated {
		rows, err = s.others(ctx, rows)
	}
	if err != nil {
		return nil, err
	}
	if s.opaque != nil {
		rows = roaring.Or(rows, s.opaque)
	}
	if s.dead != nil {
		rows = roaring.AndNot(rows, s.dead)
	}
	s.found = rows
	return rows, ctx.Err()
}

// matching takes the rarest set first.
func (s *search) matching(ctx context.Context) (*roaring.Bitmap, error) {
	rows, err := s.column.rowsWith(ctx, s.sets[0])
	for _, set := range s.sets[1:] {
		if err != nil || rows.IsEmpty() {
			break
		}
		var more *roaring.Bitmap
		more, err = s.column.rowsWith(ctx, set)
		if err == nil {
			rows = roaring.And(rows, more)
		}
	}
	if err != nil || s.verify == nil {
		return rows, err
	}
	return keep(ctx, rows, s.verifies)
}

func (s *search) others(ctx context.Context, matches *roaring.Bitmap) (*roaring.Bitmap, error) {
	if s.within == nil {
		return roaring.Flip(matches, 0, uint64(s.column.Len())), nil
	}
	rows, err := s.column.rowsWith(ctx, s.within)
	if err != nil {
		return nil, err
	}
	return roaring.AndNot(rows, matches), nil
}

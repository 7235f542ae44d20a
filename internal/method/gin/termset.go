package gin

import (
	"context"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/rowlist"
)

// termSet is some of a column's terms. A row passes if it has one of them.
type termSet struct {
	spans spans
	// test, if set, leaves out some of the terms in the spans.
	test func(term int) bool
}

func (s *termSet) has(term int) bool { return s.spans.has(term) && (s.test == nil || s.test(term)) }

func (s *termSet) hasAny(terms []uint32) bool {
	for _, term := range terms {
		if s.has(int(term)) {
			return true
		}
	}
	return false
}

// samples is how many terms an estimate may test.
const samples = 128

// settle tests the terms now, if they are few.
func (s *termSet) settle() {
	if s.test == nil || s.spans.count() > samples {
		return
	}
	var passing spans
	for term := range s.spans.each {
		if s.test(term) {
			passing = passing.with(span{From: term, To: term + 1})
		}
	}
	s.spans, s.test = passing, nil
}

// estimate guesses how often the set's terms occur.
func (c *column) estimate(s *termSet) (occurrences int) {
	for _, run := range s.spans {
		occurrences += c.occurrences(run)
	}
	if s.test == nil || occurrences == 0 {
		return occurrences
	}
	terms, passing := s.spans.count(), 0
	for i := range samples {
		if s.test(s.spans.at(int(int64(i) * int64(terms) / samples))) {
			passing++
		}
	}
	return int(int64(occurrences) * int64(passing) / samples)
}

// checkEvery is how many terms or rows pass between looks at the context.
const checkEvery = 4096

// rowsWith returns the rows that pass a set. They must not be changed.
func (c *column) rowsWith(ctx context.Context, s *termSet) (*roaring.Bitmap, error) {
	var rare []uint32
	var common []*roaring.Bitmap
	for term := range s.spans.each {
		if term%checkEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if s.test != nil && !s.test(term) {
			continue
		}
		listed, bitmap := c.rowsOf(term)
		rare = append(rare, listed...)
		if bitmap != nil {
			common = append(common, bitmap)
		}
	}
	if len(rare) > 0 {
		common = append(common, rowlist.Bitmap(rare, c.Len()))
	}
	if len(common) == 1 {
		return common[0], nil
	}
	return roaring.FastOr(common...), nil
}

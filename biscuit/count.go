package biscuit

import (
	"context"
	"sync/atomic"

	"github.com/RoaringBitmap/roaring/v2"
)

// Count returns the number of rows that match.
func (ix *Index) Count(ctx context.Context, p *Pattern) (int, error) {
	if ix.seesPastNUL(p) {
		return ix.countRows(ctx, p)
	}
	deleted := 0
	if ix.tombstones != nil {
		if int(ix.tombstones.GetCardinality()) > ix.Len()/1024 {
			return ix.countRows(ctx, p)
		}
		deleted = ix.countDeleted(ctx, p)
	}
	var total atomic.Int64
	err := ix.eachBlock(ctx, p, 0, ix.values(), func(s *searcher, b *block, within span) {
		total.Add(int64(s.countBlock(b, within)))
	})
	if err != nil {
		return 0, err
	}
	return int(total.Load()) - deleted, nil
}

func (ix *Index) countDeleted(ctx context.Context, p *Pattern) (deleted int) {
	s := newSearcher(ctx, ix, p)
	defer s.release()
	for row := range roaring.Values(ix.tombstones) {
		if int64(row) < int64(ix.Len()) && s.accepts(ix.valueOf(row)) {
			deleted++
		}
	}
	return deleted
}

func (ix *Index) countRows(ctx context.Context, p *Pattern) (int, error) {
	rows, err := ix.Search(ctx, p)
	if err != nil {
		return 0, err
	}
	return int(rows.GetCardinality()), nil
}

// countBlock reads the count from the table when one list is the answer.
func (s *searcher) countBlock(b *block, within span) int {
	p := s.pattern
	if b.table == nil || !p.isOneList() || within != b.all() {
		s.search(b, within)
		return s.weight()
	}
	s.block, s.span = b, within
	answer := b.list(p.plan.keys[0])
	rows := answer.rows
	if doubtful := b.list(p.plan.doubtful); answer.values > 0 && doubtful.values > 0 {
		s.both(answer, doubtful)
		rows -= s.ix.weigh(b, s.asArray())
		rows += s.ix.weigh(b, s.verify(s.array))
	}
	if p.negated {
		return b.list(notNull).rows - rows
	}
	return rows
}

// both makes the result the values that are in two lists.
func (s *searcher) both(a, b list) {
	if a.values > b.values {
		a, b = b, a
	}
	if b.bitmap == nil {
		s.spare.load(b, s.span)
		b.bitmap = s.spare[:]
	}
	if s.dense = a.array == nil; s.dense {
		s.andBitmaps([]list{a, b})
	} else {
		s.array = append(s.buffer[:0], a.array...)
		s.keep(b.bitmap)
	}
}

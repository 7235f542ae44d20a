package biscuit

import (
	"context"
	"runtime"
	"sync/atomic"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/parallel"
)

// parallelCost is about 150 µs of work. Less is done before a second processor
// has woken.
const parallelCost = 150_000

// Count returns the number of rows that match.
func (ix *Index) Count(ctx context.Context, p *Pattern) (int, error) {
	deleted := 0
	if ix.tombstones != nil {
		if int(ix.tombstones.GetCardinality()) > ix.Len()/1024 {
			return ix.countRows(ctx, p)
		}
		for row := range roaring.Values(ix.tombstones) {
			if int64(row) < int64(ix.Len()) && ix.accepts(p, ix.valueOf(row)) {
				deleted++
			}
		}
	}
	var total atomic.Int64
	err := ix.eachBlock(ctx, p, 0, ix.values(), func(s *searcher, b *block, all span) {
		total.Add(int64(s.countBlock(b, all)))
	})
	if err != nil {
		return 0, err
	}
	return int(total.Load()) - deleted, nil
}

func (ix *Index) countRows(ctx context.Context, p *Pattern) (int, error) {
	rows, err := ix.Search(ctx, p)
	if err != nil {
		return 0, err
	}
	return int(rows.GetCardinality()), nil
}

// countBlock reads the count from the table when one list is the answer.
func (s *searcher) countBlock(b *block, all span) int {
	p := s.pattern
	if b.table == nil || !p.plan.exact || len(p.plan.keys) > 1 || p.plan.counts || p.never {
		s.search(b, all)
		return s.weight()
	}
	s.block, s.span = b, all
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

// eachBlock visits the blocks that hold values from to to-1. It goes parallel
// once the blocks so far show that the rest are worth it.
func (ix *Index) eachBlock(ctx context.Context, p *Pattern, from, to int, visit func(*searcher, *block, span)) error {
	if from >= to {
		return ctx.Err()
	}
	blocks := ix.blocks[from/blockSize : (to-1)/blockSize+1]
	within := func(b *block) span { return span{max(from-b.first, 0), min(to-b.first, b.size)} }
	s := newSearcher(ctx, ix, p)
	defer s.release()
	for done := 0; done < len(blocks); done++ {
		if rest := blocks[done:]; done > 0 && len(rest) > 1 && s.work/done*len(rest) > parallelCost {
			return parallel.Do(ctx, runtime.GOMAXPROCS(0), len(rest), func(_, i int) {
				s := newSearcher(ctx, ix, p)
				defer s.release()
				visit(s, &rest[i], within(&rest[i]))
			})
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		visit(s, &blocks[done], within(&blocks[done]))
	}
	return ctx.Err()
}

// Estimate guesses the number of rows that match, in a few microseconds. It
// bounds each block by its shortest list, and scales that by a sample.
func (ix *Index) Estimate(p *Pattern) int {
	if p.negated {
		return max(0, ix.Len()-ix.Estimate(p.Not()))
	}
	s := newSearcher(context.Background(), ix, p)
	defer s.release()
	total, most := 0, 0
	var fullest *block
	for i := range ix.blocks {
		b := &ix.blocks[i]
		bound := s.bound(b)
		if total += bound; bound > most {
			most, fullest = bound, b
		}
	}
	if total == 0 || fullest.table == nil || p.plan.exact && len(p.plan.keys) == 1 {
		return total
	}
	return int(float64(total) * min(1, (s.sample(fullest)+0.5)/float64(most)))
}

func (s *searcher) bound(b *block) int {
	if b.table == nil {
		return s.countBlock(b, span{0, b.size})
	}
	rows := s.ix.Len()
	for _, k := range s.pattern.plan.keys {
		rows = min(rows, b.list(k).rows)
	}
	return rows
}

// sample estimates a block's matching rows from a few of its candidates.
func (s *searcher) sample(b *block) float64 {
	const samples = 24
	s.block, s.span = b, span{0, b.size}
	if s.intersect(s.lookUp()) && s.pattern.plan.exact && s.ix.codes == nil {
		return float64(s.count())
	}
	candidates := s.asArray()
	picked := s.doubtful[:min(samples, len(candidates))]
	for i := range picked {
		picked[i] = candidates[i*len(candidates)/len(picked)]
	}
	rows := s.ix.weigh(b, candidates)
	tried := s.ix.weigh(b, picked)
	passed := s.ix.weigh(b, s.verify(picked))
	return float64(rows) * (float64(passed) + 0.5) / (float64(tried) + 0.5)
}

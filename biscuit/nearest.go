package biscuit

import (
	"context"
	"math"

	"github.com/RoaringBitmap/roaring/v2"
)

// Neighbor is a row and its score.
type Neighbor struct {
	Row   uint32
	Score float64
}

// Nearest returns the k rows that are nearest to a target, and all that tie with
// the last of those. They are nearest first, and then in the order of rows. It
// looks among the given rows, or all if that is nil, and leaves out NULLs.
func (ix *Index) Nearest(ctx context.Context, t *Target, among *roaring.Bitmap, k int) ([]Neighbor, error) {
	if k <= 0 {
		return nil, ctx.Err()
	}
	n := &nearest{ix: ix, scale: t.scale, among: among, best: newPodium(k)}
	n.search(ctx)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	for i := range n.best.rows {
		n.best.rows[i].Score *= t.sign
	}
	return n.best.rows, nil
}

// Surveying this many values costs about what scoring one row does.
const surveyedPerScored = 64

// nearest scores values level by level, until the rest must be further than the
// best so far. It works across blocks, since the near values may all be in the last.
type nearest struct {
	ix     *Index
	scale  scale
	among  *roaring.Bitmap
	best   *podium
	scored int
}

func (n *nearest) search(ctx context.Context) {
	// The lists may spare nothing if few rows are allowed. So they get to score as
	// many values as there are such rows, and then those are scored instead.
	budget := math.MaxInt
	if n.among != nil {
		budget = int(min(math.MaxInt, n.among.GetCardinality()))
	}
	if budget < n.ix.values()/surveyedPerScored || !n.searchLevels(ctx, budget) {
		n.scoreAllowedRows(ctx)
	}
	n.best.trim()
}

// blockLevels is a block's part of a search.
type blockLevels struct {
	sieve  *sieve
	levels levels  // nil if the block has no lists
	scored *bitset // the values that earlier levels had
}

// searchLevels reports false if it stopped for its budget.
func (n *nearest) searchLevels(ctx context.Context, budget int) bool {
	blocks := n.survey(ctx)
	defer releaseLevels(blocks)
	s := newSearcher(ctx, n.ix, nil)
	defer s.release()
	n.scoreRowsWithNUL(ctx)
	for level := 0; ctx.Err() == nil; {
		for _, b := range blocks {
			values := n.unscored(b, level, s)
			if n.scored+len(values) > budget {
				return false
			}
			n.scoreValues(ctx, b.sieve.block, values)
		}
		n.best.trim()
		last := n.scale.level(n.best.limit)
		if level >= last {
			break
		}
		level = min(last, level+1+level/8) // A long target has many levels, so the steps grow.
	}
	return true
}

func (n *nearest) survey(ctx context.Context) []blockLevels {
	blocks := make([]blockLevels, 0, len(n.ix.blocks))
	for i := 0; i < len(n.ix.blocks) && ctx.Err() == nil; i++ {
		b := &n.ix.blocks[i]
		part := blockLevels{sieve: n.ix.newSieve(b, b.all()), scored: borrowBitset()}
		part.scored.load(list{}, b.all())
		if b.table != nil {
			part.levels = n.scale.survey(part.sieve)
		}
		blocks = append(blocks, part)
	}
	return blocks
}

func releaseLevels(blocks []blockLevels) {
	for _, b := range blocks {
		bitsets.Put(b.scored)
		if b.levels != nil {
			b.levels.release()
		}
	}
}

// unscored takes a block's values up to a level that no earlier call took. They
// are in the searcher's memory.
func (n *nearest) unscored(b blockLevels, level int, s *searcher) []uint16 {
	all := b.sieve.span
	if b.levels == nil || level >= n.scale.top() {
		s.bits.load(list{values: all.to}, all)
	} else {
		b.levels.upTo(&s.bits, level)
		b.sieve.finish(&s.bits)
	}
	fresh := all.words(s.bits[:])
	for i, scored := range all.words(b.scored[:]) {
		fresh[i], b.scored[i] = fresh[i]&^scored, fresh[i]|scored
	}
	return s.bits.toArray(s.buffer[:], all)
}

func (n *nearest) scoreValues(ctx context.Context, b *block, values []uint16) {
	n.scored += len(values)
	n.ix.readValues(ctx, b, values, func(v uint16, text []byte) {
		if distance := n.scale.distance(text, n.best.limit); distance <= n.best.limit && !isNull(text) {
			n.offerValue(b.first+int(v), distance)
		}
	})
}

func (n *nearest) offerValue(v int, distance float64) {
	rows := []uint32{uint32(v)}
	if ix := n.ix; ix.codes != nil {
		rows = ix.rows[ix.starts[v]:ix.starts[v+1]]
	}
	for _, row := range rows {
		if _, hasNUL := n.ix.withNUL.find(row); !hasNUL && n.allows(row) {
			n.best.offer(row, distance)
		}
	}
}

func (n *nearest) allows(row uint32) bool {
	deleted := n.ix.tombstones != nil && n.ix.tombstones.Contains(row)
	return !deleted && (n.among == nil || n.among.Contains(row))
}

func (n *nearest) scoreRowsWithNUL(ctx context.Context) {
	for _, row := range n.ix.withNUL.rows {
		if ctx.Err() == nil {
			n.scoreRow(row)
		}
	}
}

// scoreAllowedRows starts again, but keeps the limit.
func (n *nearest) scoreAllowedRows(ctx context.Context) {
	n.best.rows = n.best.rows[:0]
	for row := range roaring.Values(n.among) {
		if ctx.Err() != nil {
			return
		}
		n.scoreRow(row)
	}
}

func (n *nearest) scoreRow(row uint32) {
	if text, ok := n.ix.WholeText(row); ok {
		n.scored++
		if distance := n.scale.distance(text, n.best.limit); distance <= n.best.limit && n.allows(row) {
			n.best.offer(row, distance)
		}
	}
}

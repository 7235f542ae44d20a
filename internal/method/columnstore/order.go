package columnstore

import (
	"bytes"
	"context"
	"math"
	"slices"
	"sort"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/domain"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/method/compare"
)

// SortKey implements compare.Sorted.
func (c *column) SortKey(row uint32) []byte { return c.collation.AppendKey(nil, c.Value(c.Code(row))) }

// Having implements compare.Sorted.
func (c *column) Having(ctx context.Context, rows *roaring.Bitmap, key []byte) (*roaring.Bitmap, error) {
	var probe []byte
	order := func(code int) int {
		probe = c.collation.AppendKey(probe[:0], c.At(code))
		return bytes.Compare(probe, key)
	}
	from := sort.Search(c.Codes(), func(code int) bool { return order(code) >= 0 })
	to := sort.Search(c.Codes(), func(code int) bool { return order(code) > 0 })
	if from == to {
		return roaring.New(), nil
	}
	s := search{column: c, spans: spans{{From: from, To: to}}}
	return s.Narrow(ctx, rows, 0, c.rows) // It leaves them as they are.
}

// First implements compare.Sorted. It visits the blocks with the best bounds first,
// and ends at one whose bound is no better than the kth row so far.
func (c *column) First(rows *roaring.Bitmap, k int, descending bool) []uint32 {
	best := newPodium(k, descending)
	if int(rows.GetCardinality()) <= max(k, fewRows+2*c.blocks()) {
		for row := range roaring.Values(rows) {
			best.offer(c.Code(row), row)
		}
		return best.rows()
	}
	var scratch buffer
	words := method.Words(rows, c.rows)
	for _, ranked := range c.rankBlocks(best) {
		rank, i := uint32(ranked>>32), int(uint32(ranked))
		if rank >= best.bar {
			break
		}
		b, better := c.block(i), (*mask)(words[i*blockWords:])
		b.narrow(better, spans{best.wanted(c.Codes())}, &scratch)
		eachOf(better, func(offset int) { best.offer(scratch[offset], uint32(i*blockRows+offset)) })
	}
	return best.rows()
}

// rankBlocks returns the rank of each block's best code above its number, best first.
func (c *column) rankBlocks(best *podium) []uint64 {
	ranked := make([]uint64, c.blocks())
	for i := range ranked {
		ranked[i] = uint64(min(best.rank(c.least[i]), best.rank(c.most[i])))<<32 | uint64(i)
	}
	slices.Sort(ranked)
	return ranked
}

// podium keeps the k rows of the lowest ranks. It gathers twice as many and then
// drops half, which is quicker than a heap.
type podium struct {
	k          int
	descending bool
	// bar is the rank that a row must be below.
	bar    uint32
	places []uint64 // a rank above a row
}

func newPodium(k int, descending bool) *podium {
	return &podium{k: k, descending: descending, bar: math.MaxUint32}
}

func (p *podium) rank(code uint32) uint32 {
	if p.descending {
		return domain.MaxCodes - code
	}
	return code
}

// wanted returns those of so many codes that are below the bar.
func (p *podium) wanted(codes int) compare.Span {
	switch {
	case p.bar == math.MaxUint32:
		return compare.Span{To: codes}
	case p.descending:
		return compare.Span{From: int(p.rank(p.bar)) + 1, To: codes}
	}
	return compare.Span{To: int(p.bar)}
}

func (p *podium) offer(code, row uint32) {
	rank := p.rank(code)
	if rank >= p.bar {
		return
	}
	p.places = append(p.places, uint64(rank)<<32|uint64(row))
	if len(p.places)/2 >= p.k {
		p.cut()
	}
}

func (p *podium) cut() {
	if len(p.places) > p.k {
		slices.Sort(p.places)
		p.places = p.places[:p.k]
		p.bar = uint32(p.places[p.k-1] >> 32)
	}
}

func (p *podium) rows() []uint32 {
	p.cut()
	rows := make([]uint32, len(p.places))
	for i, place := range p.places {
		rows[i] = uint32(place)
	}
	return rows
}

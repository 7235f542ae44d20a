package biscuit

import (
	"slices"
	"sync"

	"github.com/biscuitsql/biscuitsql/internal/bitwise"
)

const (
	// lookUpCost is that of finding a list, which mostly misses the cache.
	lookUpCost = 30
	// A pass over a bitset does this many words for one unit of cost, and
	// verifying reads this many bytes.
	wordsPerCost = 8
	bytesPerCost = 8
)

// sieve finds the values that satisfy a need, in a span of a block that has
// lists. It may let others through, since it skips a list that costs more to
// read than it could save in verifying.
type sieve struct {
	block *block
	span  span
	// checkCost is that of verifying one of the block's values.
	checkCost int
	work      int
}

func (ix *Index) newSieve(b *block, within span) *sieve {
	start, end := ix.extent(b.first, b.first+b.size)
	return &sieve{block: b, span: within, checkCost: verifyCost + (end-start)/b.size/bytesPerCost}
}

var bitsets = sync.Pool{New: func() any { return new(bitset) }}

// borrowBitset returns one with any contents. Put it back in bitsets.
func borrowBitset() *bitset {
	b, _ := bitsets.Get().(*bitset)
	return b
}

// words returns the span's part of a bitset, and charges for a pass over it.
func (s *sieve) words(b *bitset) []uint64 {
	s.work += s.passCost()
	return s.span.words(b[:])
}

func (s *sieve) passCost() int { return (s.span.to-s.span.from)/64/wordsPerCost + 1 }

// inSpan scales a number of the block's values to the span.
func (s *sieve) inSpan(values int) int {
	return int(int64(values) * int64(s.span.to-s.span.from) / int64(s.block.size))
}

func (s *sieve) readCost(l list) int {
	if l.stored != nil {
		return s.inSpan(l.values)
	}
	return s.inSpan(len(l.bitmap)) / wordsPerCost
}

// list returns the list that a leaf names.
func (s *sieve) list(n *need) list {
	if n.op == needTriple {
		return s.block.tripleList(n.hash)
	}
	return s.block.list(n.key)
}

// outlook is a guess at a need: at most how many of the block's values satisfy
// it, and the cost of finding those in the span.
type outlook struct {
	need         *need
	values, cost int
}

func (s *sieve) foresee(n *need) outlook {
	o := outlook{need: n, cost: 2 * s.passCost()}
	switch n.op {
	case needAll:
		o.values = s.block.size
		if best := s.rank(n, nil); len(best) > 0 {
			o.values, o.cost = best[0].values, o.cost+best[0].cost
		}
	case needAny:
		for i := range n.subs {
			sub := s.foresee(&n.subs[i])
			o.values, o.cost = min(s.block.size, o.values+sub.values), o.cost+sub.cost
		}
	default:
		l := s.list(n)
		o.values, o.cost = l.values, s.readCost(l)
	}
	return o
}

// rank appends the parts of an AND, those with the fewest values first. It
// leaves out those whose lists are too many to be worth finding.
func (s *sieve) rank(n *need, parts []outlook) []outlook {
	fewest := s.block.size
	for i := range n.subs {
		if n.subs[i].lists*lookUpCost > s.saving(s.inSpan(fewest)+1, 0)+lookUpCost {
			break
		}
		part := s.foresee(&n.subs[i])
		parts, fewest = append(parts, part), min(fewest, part.values)
	}
	slices.SortFunc(parts, func(a, b outlook) int { return a.values - b.values })
	return parts
}

// saving guesses how much verifying of some candidates is spared by a list of
// that many values. The lists of one need overlap more than chance would have it.
func (s *sieve) saving(candidates, values int) int {
	removed := float64(candidates) * (1 - float64(values)/float64(s.block.size)) / 2
	return int(min(removed*float64(s.checkCost), 1<<30))
}

// load makes dst the values that satisfy n.
func (s *sieve) load(dst *bitset, n *need) {
	switch n.op {
	case needAll:
		s.loadAll(dst, n)
	case needAny:
		clear(s.words(dst))
		for i := range n.subs {
			s.unite(dst, &n.subs[i])
		}
	default:
		l := s.list(n)
		dst.load(l, s.span)
		s.work += s.passCost() + s.readCost(l)
	}
}

func (s *sieve) loadAll(dst *bitset, n *need) {
	parts := s.rank(n, make([]outlook, 0, 16))
	candidates, loaded := s.span.to-s.span.from, false
	for i, part := range parts {
		switch {
		case part.cost+3*s.passCost() > s.saving(candidates, part.values):
			continue
		case loaded:
			s.narrow(dst, part.need)
		default:
			s.load(dst, part.need)
		}
		loaded = true
		if i < len(parts)-1 {
			candidates = bitwise.Count(s.words(dst))
		}
	}
	if !loaded {
		dst.load(list{values: s.block.size}, s.span)
	}
}

// narrow keeps in dst the values that satisfy n.
func (s *sieve) narrow(dst *bitset, n *need) {
	other := borrowBitset()
	defer bitsets.Put(other)
	s.load(other, n)
	and(s.words(dst), s.span.words(other[:]))
}

// unite adds to dst the values that satisfy n.
func (s *sieve) unite(dst *bitset, n *need) {
	if n.op == needKey || n.op == needTriple {
		if l := s.list(n); l.bitmap == nil && l.values <= s.block.size/shortShare {
			dst.addList(l, s.span)
			s.work += s.readCost(l)
			return
		}
	}
	other := borrowBitset()
	defer bitsets.Put(other)
	s.load(other, n)
	bitwise.Or(s.words(dst), s.span.words(other[:]))
}

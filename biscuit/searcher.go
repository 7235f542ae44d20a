package biscuit

import (
	"context"
	"sync"
)

// Costs are in nanoseconds, roughly, with nothing in the processor's caches.
const (
	verifyCost = 30
	wordCost   = 1
	missCost   = 10  // of one line of memory among many
	listCost   = 100 // of starting on a list
)

// searcher finds the matching values of one block at a time, in memory that it
// reuses. Its result is bits when dense is set, and array otherwise.
type searcher struct {
	ctx     context.Context // once it is done, results are short
	ix      *Index
	pattern *Pattern
	block   *block
	span    span

	dense bool
	array []uint16
	bits  bitset

	work      int // the cost so far
	verified  int // how many values were compared with the text
	bytesRead int // about how much of their text that took

	lists             []list
	reordered         []list
	spare             bitset
	buffer            [blockSize + 4]uint16
	doubtful          [blockSize + 4]uint16
	unpacked          arrayBuffer
	postponed         []postponed
	stretches, others [verifyBatch]stretch
	windows           *windows
	long              longMatcher
}

var searchers = sync.Pool{New: func() any { return new(searcher) }}

func newSearcher(ctx context.Context, ix *Index, p *Pattern) *searcher {
	s, _ := searchers.Get().(*searcher)
	s.ctx, s.ix, s.pattern, s.work, s.verified, s.bytesRead = ctx, ix, p, 0, 0, 0
	return s
}

func (s *searcher) release() {
	clear(s.lists[:cap(s.lists)])
	clear(s.reordered[:cap(s.reordered)])
	clear(s.postponed)
	s.postponed = s.postponed[:0]
	s.ctx, s.ix, s.pattern, s.block = nil, nil, nil, nil
	s.long.ix, s.long.pattern, s.long.signatures = nil, nil, nil
	searchers.Put(s)
}

// search finds the matches among a span of a block's values.
func (s *searcher) search(b *block, within span) {
	s.block, s.span = b, within
	if !s.searchUnplanned() {
		s.finish(s.sift())
	}
}

// searchUnplanned is search where the pattern's plan is of no use. Elsewhere it
// reports false.
func (s *searcher) searchUnplanned() bool {
	switch {
	case s.block.table == nil:
		s.scan()
	case s.pattern.rule != nil:
		s.searchRule()
	default:
		return false
	}
	return true
}

// sift is the half of a search that reads lists. It reports whether those have
// settled the result, and if not, leaves that an array to be verified.
func (s *searcher) sift() (settled bool) {
	pl := &s.pattern.plan
	switch decided := s.intersect(s.lookUp()); {
	case decided && pl.exact:
		s.recheck(s.block.list(pl.doubtful))
	case s.windowsPay():
		s.matchWindows()
	default:
		return len(s.asArray()) == 0
	}
	return true
}

// finish is the other half.
func (s *searcher) finish(settled bool) {
	if !settled {
		s.array = s.verify(s.array)
	}
	if s.pattern.plan.counts {
		s.addOdd()
	}
	if s.pattern.negated {
		s.negate()
	}
}

func (s *searcher) scan() {
	s.dense, s.array = false, s.buffer[:0]
	for v := s.span.from; v < s.span.to && s.ctx.Err() == nil; v++ {
		if s.accepts(s.block.first + v) {
			s.array = append(s.array, uint16(v))
		}
	}
}

// accepts tests any value of the index, and makes its block the searcher's.
func (s *searcher) accepts(v int) bool {
	s.block = &s.ix.blocks[v/blockSize]
	if text, _ := s.ix.value(v); len(text) < longValue || !s.usesSignatures() {
		return s.ix.accepts(s.pattern, v)
	}
	one := [1]uint16{uint16(v % blockSize)}
	return len(s.verifyLong(one[:])) == 1 != s.pattern.negated
}

// usesSignatures is false for a pattern with no middle part, which reads only
// the ends of a value anyway.
func (s *searcher) usesSignatures() bool {
	return s.block.signatures.exist() && len(s.pattern.middle()) > 0 && !s.pattern.never
}

func (s *searcher) asArray() []uint16 {
	if s.dense {
		s.dense, s.array = false, s.bits.toArray(s.buffer[:], s.span)
		s.work += 2 * len(s.array)
	}
	return s.array
}

func (s *searcher) asBits() *bitset {
	if !s.dense {
		s.dense = true
		s.bits.load(list{stored: s.array}, s.span)
	}
	return &s.bits
}

func (s *searcher) count() int {
	if s.dense {
		return s.bits.count(s.span)
	}
	return len(s.array)
}

// weight returns how many rows the result's values have.
func (s *searcher) weight() int {
	if s.ix.codes == nil {
		return s.count()
	}
	return s.ix.weigh(s.block, s.asArray())
}

// recheck verifies those of the result's values that are in a list.
func (s *searcher) recheck(doubtful list) {
	switch {
	case doubtful.values == 0:
	case !s.dense:
		s.decide(s.among(append(s.doubtful[:0], s.array...), &doubtful))
	case doubtful.stored != nil:
		suspects := append(s.doubtful[:0], doubtful.members(s.span, &s.unpacked)...)
		s.decide(suspects[:keep(suspects, s.bits[:])])
	default:
		s.spare.load(doubtful, s.span)
		and(s.span.words(s.spare[:]), s.span.words(s.bits[:]))
		s.decide(s.spare.toArray(s.doubtful[:], s.span))
	}
}

// addOdd verifies every odd value.
func (s *searcher) addOdd() {
	if odd := s.block.list(numberKey(classKey, int(classOdd))); odd.values > 0 {
		s.spare.load(odd, s.span)
		s.decide(s.spare.toArray(s.doubtful[:], s.span))
	}
}

// decide verifies the given values, and puts the verdicts in the result.
func (s *searcher) decide(values []uint16) {
	if len(values) == 0 {
		return
	}
	bits := s.asBits()
	for _, v := range values {
		bits.remove(v)
	}
	bits.addAll(s.verify(values))
}

func (s *searcher) negate() {
	words := s.span.words(s.asBits()[:])
	s.spare.load(s.block.list(notNull), s.span)
	for i, present := range s.span.words(s.spare[:]) {
		words[i] = present &^ words[i]
	}
}

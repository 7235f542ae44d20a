package biscuit

import (
	"context"
	"sync"
)

// Costs are in units of one array entry read, about a nanosecond.
const (
	verifyCost = 16
	wordCost   = 1
)

// slowValue is the mean size, in bytes, from which reading one value can take a while.
const slowValue = 4 << 10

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

	lists    []list
	spare    bitset
	buffer   [blockSize + 4]uint16
	doubtful [blockSize + 4]uint16
	windows  *windows
	long     longMatcher
}

var searchers = sync.Pool{New: func() any { return new(searcher) }}

func newSearcher(ctx context.Context, ix *Index, p *Pattern) *searcher {
	s, _ := searchers.Get().(*searcher)
	s.ctx, s.ix, s.pattern, s.work, s.verified, s.bytesRead = ctx, ix, p, 0, 0, 0
	return s
}

func (s *searcher) release() {
	clear(s.lists[:cap(s.lists)])
	s.ctx, s.ix, s.pattern, s.block = nil, nil, nil, nil
	s.long.ix, s.long.pattern, s.long.signatures = nil, nil, nil
	searchers.Put(s)
}

// search finds the matches among a span of a block's values.
func (s *searcher) search(b *block, within span) {
	s.block, s.span = b, within
	if b.table == nil {
		s.scan()
		return
	}
	if s.pattern.rule != nil {
		s.searchRule()
		return
	}
	pl := &s.pattern.plan
	switch decided := s.intersect(s.lookUp()); {
	case decided && pl.exact:
		s.recheck(b.list(pl.doubtful))
	case s.windowsPay():
		s.matchWindows()
	default:
		s.array = s.verify(s.asArray())
	}
	if pl.counts {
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

// lookUp returns the plan's lists, shortest first, or nil if one is empty.
func (s *searcher) lookUp() []list {
	if s.pattern.never {
		return nil
	}
	s.lists = s.lists[:0]
	for _, hash := range s.pattern.plan.triples {
		if !s.addList(s.block.tripleList(hash)) {
			return nil
		}
	}
	for i, k := range s.pattern.plan.keys {
		l := s.block.list(k)
		if l.decides = i < s.pattern.plan.deciding; !s.addList(l) {
			return nil
		}
	}
	return s.lists
}

func (s *searcher) addList(l list) bool {
	s.lists = append(s.lists, l)
	i := len(s.lists) - 1
	for ; i > 0 && s.lists[i-1].values > l.values; i-- {
		s.lists[i] = s.lists[i-1]
	}
	s.lists[i] = l
	return l.values > 0
}

// intersect makes the result the values that are in the lists, but skips a list
// that costs more to read than it could save in verifying. It reports whether it
// has read all the lists that decide.
func (s *searcher) intersect(lists []list) (decided bool) {
	s.dense, s.array = false, s.buffer[:0]
	if len(lists) == 0 {
		return true
	}
	if lists[0].array == nil {
		s.andBitmaps(lists)
		return true
	}
	s.array = append(s.array, s.span.cut(lists[0].array)...)
	for _, l := range lists[1:] { // Testing a bit is cheap, so bitmaps go first.
		if l.bitmap != nil {
			s.keep(l.bitmap)
		}
	}
	toDecide := 0
	for _, l := range lists[1:] {
		if l.decides && l.array != nil {
			toDecide += s.cost(l)
		}
	}
	decided = s.pattern.plan.exact && toDecide <= len(s.array)*verifyCost
	for _, l := range lists[1:] {
		if l.array != nil && len(s.array) > 0 && (decided && l.decides || !decided && s.cost(l) < len(s.array)*verifyCost/2) {
			s.spare.load(l, s.span)
			s.keep(s.spare[:])
			s.work += s.cost(l)
		}
	}
	return decided
}

// cost is that of turning an array into a bitmap.
func (s *searcher) cost(l list) int {
	values := s.span.to - s.span.from
	return int(int64(l.values)*int64(values)/int64(s.block.size)) + values/64*wordCost/4
}

func (s *searcher) keep(bitmap []uint64) {
	s.work += len(s.array)
	s.array = s.array[:keep(s.array, bitmap)]
}

func (s *searcher) andBitmaps(lists []list) {
	s.dense = true
	s.bits.load(lists[0], s.span)
	words := s.span.words(s.bits[:])
	for _, l := range lists[1:] {
		if l.bitmap != nil {
			and(words, s.span.words(l.bitmap))
		}
	}
	s.work += len(lists) * len(words) * wordCost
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
		s.bits.load(list{array: s.array}, s.span)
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

// verify keeps the values whose text matches. Most of the cost is waiting for
// memory, so it asks for a batch of texts before it reads any.
func (s *searcher) verify(values []uint16) []uint16 {
	s.work += len(values) * verifyCost
	s.verified += len(values)
	if s.usesSignatures() {
		return s.verifyLong(values)
	}
	var starts [32]uint32
	offsets, kept := s.ix.offsets[s.block.first:], values[:0]
	size := len(starts)
	if len(s.ix.text) > slowValue*s.ix.values() {
		size = 1 // Look at the context after each.
	}
	for len(values) > 0 && s.ctx.Err() == nil {
		batch := values[:min(len(values), size)]
		values = values[len(batch):]
		for i, v := range batch {
			starts[i] = offsets[v] & offsetMask
		}
		prefetch(s.ix.text, starts[:len(batch)])
		for _, v := range batch {
			if s.ix.matches(s.pattern, s.block.first+int(v)) {
				kept = append(kept, v)
			}
		}
	}
	return kept
}

// recheck verifies those of the result's values that are in a list.
func (s *searcher) recheck(doubtful list) {
	if doubtful.values == 0 || !s.dense && len(s.array) == 0 {
		return
	}
	bits := s.asBits()
	s.spare.load(doubtful, s.span)
	and(s.span.words(s.spare[:]), s.span.words(bits[:]))
	s.decide(&s.spare)
}

// addOdd verifies every odd value.
func (s *searcher) addOdd() {
	if odd := s.block.list(numberKey(classKey, int(classOdd))); odd.values > 0 {
		s.asBits()
		s.spare.load(odd, s.span)
		s.decide(&s.spare)
	}
}

// decide verifies the given values, and puts the verdicts in the dense result.
func (s *searcher) decide(values *bitset) {
	array := values.toArray(s.doubtful[:], s.span)
	for _, v := range array {
		s.bits.remove(v)
	}
	for _, v := range s.verify(array) {
		s.bits.add(v)
	}
}

func (s *searcher) negate() {
	words := s.span.words(s.asBits()[:])
	s.spare.load(s.block.list(notNull), s.span)
	for i, present := range s.span.words(s.spare[:]) {
		words[i] = present &^ words[i]
	}
}

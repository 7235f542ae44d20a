package biscuit

import "github.com/biscuitsql/biscuitsql/internal/prefetch"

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
		l.decides = i < s.pattern.plan.deciding
		if !s.addList(l) {
			return nil
		}
	}
	return s.lists
}

// addList reports whether the list has any value. One that has them all narrows
// nothing, so it is kept only for want of another.
func (s *searcher) addList(l list) bool {
	if l.values == s.block.size && len(s.lists) > 0 {
		return true
	}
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
	if lists[0].stored == nil {
		s.andBitmaps(lists)
		return true
	}
	rest := s.firstCandidates(lists)
	if s.paysToDecide(rest, len(s.array)*verifyCost/4) {
		return s.decideBy(rest)
	}
	rest = s.narrowBy(rest)
	return s.paysToDecide(rest, len(s.array)*verifyCost) && s.decideBy(rest)
}

// firstCandidates starts from the shortest list, which is an array, or from the
// bitmaps if those leave fewer for less. It returns the other lists in the order
// in which to read them.
func (s *searcher) firstCandidates(lists []list) (rest []list) {
	const (
		// From this many candidates on, testing a bit is the cheapest way to drop one.
		many = 128
		// Bitmaps have up to this many times more in common than chance would have it.
		overlap = 4
	)
	arrays := 1
	for arrays < len(lists) && lists[arrays].stored != nil {
		arrays++
	}
	bitmaps, expected := lists[arrays:], float64(overlap*s.block.size)
	for i := range bitmaps {
		expected *= float64(bitmaps[i].values) / float64(s.block.size)
	}
	if expected+float64(len(bitmaps)*s.block.words()*wordCost/2) < float64(lists[0].values) {
		s.andBitmaps(bitmaps)
		s.asArray()
		return lists[:arrays]
	}
	s.array = append(s.array, lists[0].members(s.span, &s.unpacked)...)
	s.work += listCost + len(s.array)
	if len(s.array) < many {
		return lists[1:]
	}
	s.reordered = append(append(s.reordered[:0], bitmaps...), lists[1:arrays]...)
	return s.reordered
}

// narrowBy reads the lists that are worth it, and returns the others. It expects
// a list to remove about as many candidates as the last ones did, since few go
// once most are matches.
func (s *searcher) narrowBy(lists []list) (unread []list) {
	unread = lists[:0]
	removes := 0.6
	for i := range lists {
		l, before := &lists[i], len(s.array)
		saving := min(removes, 1-float64(l.values)/float64(s.block.size)) * float64(before*verifyCost)
		if float64(s.cost(l)) >= saving {
			unread = append(unread, *l)
			continue
		}
		s.keepIn(l)
		removes = (removes + 1 - float64(len(s.array))/float64(before)) / 2
	}
	return unread
}

// paysToDecide reports whether the lists that decide can be read within a budget.
func (s *searcher) paysToDecide(lists []list, budget int) bool {
	if !s.pattern.plan.exact {
		return false
	}
	doubtful := s.block.list(s.pattern.plan.doubtful)
	budget -= s.cost(&doubtful)
	for i := range lists {
		if lists[i].decides {
			budget -= s.cost(&lists[i])
		}
	}
	return budget >= 0
}

func (s *searcher) decideBy(lists []list) bool {
	for i := range lists {
		if lists[i].decides {
			s.keepIn(&lists[i])
		}
	}
	return true
}

// cost is that of keepIn.
func (s *searcher) cost(l *list) int {
	candidates, spanned := len(s.array), s.span.to-s.span.from
	switch {
	case l.bitmap != nil:
		return listCost + candidates + min(candidates*missCost, spanned/64*wordCost)
	case l.stored != nil:
		const entriesPerCost, candidateCost = 3, 3
		return listCost + candidates*candidateCost + int(int64(l.values)*int64(spanned)/int64(s.block.size))/entriesPerCost
	}
	return 0
}

// keepIn keeps those of the sparse result's values that are in a list.
func (s *searcher) keepIn(l *list) {
	s.work += s.cost(l)
	s.array = s.among(s.array, l)
}

// among moves to the front of an array its values that are in a list, and returns them.
func (s *searcher) among(array []uint16, l *list) []uint16 {
	switch {
	case len(array) == 0 || l.values == 0:
		return array[:0]
	case l.bitmap != nil:
		return array[:keep(array, l.bitmap)]
	case l.stored != nil:
		prefetch.All(l.stored[:min(len(l.stored), headOfList)])
		others := copy(s.unpacked[:], l.members(s.span, &s.unpacked))
		return array[:common(array, &s.unpacked, others)]
	}
	return array
}

// andBitmaps reads several bitmaps in one pass, which memory serves faster than
// one after another.
func (s *searcher) andBitmaps(lists []list) {
	s.dense = true
	s.bits.load(list{values: s.block.size}, s.span)
	words := s.span.words(s.bits[:])
	for len(lists) > 0 {
		sources, n := [andWidth][]uint64{words, words, words, words}, 0
		for ; n < andWidth && len(lists) > 0; lists = lists[1:] {
			// Any other has every value, or is a triple's, which decides nothing.
			if bitmap := lists[0].bitmap; bitmap != nil {
				sources[n] = s.span.words(bitmap)
				n++
			}
		}
		andAll(words, &sources)
		s.work += n * len(words) * wordCost
	}
}

package biscuit

import "github.com/biscuitsql/biscuitsql/internal/bitwise"

// windows is the memory for matching by positions alone. ended[n] holds the
// values in which the parts so far can end within the first n characters.
type windows struct {
	ended, next [windowPositions + 1]bitset
	hit         bitset
}

// windowsPay reports whether trying the parts at each offset costs less than
// verifying the candidates. It does for a pattern with no useful literal, such
// as %a_b_c%, over short values.
func (s *searcher) windowsPay() bool {
	p := s.pattern
	if !s.dense || s.block.positions != windowPositions || !p.plan.faithful {
		return false
	}
	atoms := 0
	for _, part := range p.parts {
		atoms += len(part) + 1
	}
	cost := windowPositions * atoms * len(s.span.words(s.bits[:])) * wordCost
	return cost < s.count()*verifyCost
}

// matchWindows narrows the dense candidates to the matches. Values that are
// doubtful, or longer than the positions reach, are verified.
func (s *searcher) matchWindows() {
	if s.windows == nil {
		s.windows = new(windows)
	}
	w, parts := s.windows, s.pattern.parts
	ended, next := &w.ended, &w.next
	for n := range ended {
		copy(s.span.words(ended[n][:]), s.span.words(s.bits[:]))
	}
	for i, part := range parts {
		s.slide(part, i == 0, i == len(parts)-1, ended, next)
		ended, next = next, ended
	}
	unsure := &w.hit
	unsure.load(s.block.list(numberKey(atLeastKey, windowPositions+1)), s.span)
	s.spare.load(s.block.list(s.pattern.plan.doubtful), s.span)
	s.or(unsure, &s.spare)
	and(s.span.words(unsure[:]), s.span.words(s.bits[:]))
	s.bits = ended[windowPositions]
	s.decide(unsure.toArray(s.doubtful[:], s.span))
}

// slide fills next from ended, by placing one more part at every offset.
func (s *searcher) slide(part []atom, first, last bool, ended, next *[windowPositions + 1]bitset) {
	hit := &s.windows.hit
	for end := range next {
		if end == 0 {
			clear(s.span.words(next[0][:]))
		} else {
			copy(s.span.words(next[end][:]), s.span.words(next[end-1][:]))
		}
		start := end - len(part)
		if start < 0 || first && start > 0 {
			continue
		}
		copy(s.span.words(hit[:]), s.span.words(ended[start][:]))
		if s.place(hit, part, start, last) {
			s.or(&next[end], hit)
		}
	}
}

// place keeps the values that have part at start, and reports false if it finds
// that none has.
func (s *searcher) place(hit *bitset, part []atom, start int, last bool) bool {
	for i, a := range part {
		if a.kind == literalAtom && !s.narrow(hit, newKey(fromStartKey, rune(start+i), a.char)) {
			return false
		}
	}
	if last {
		return s.narrow(hit, numberKey(lengthKey, start+len(part)))
	}
	return s.narrow(hit, numberKey(atLeastKey, start+len(part)))
}

func (s *searcher) narrow(hit *bitset, k key) bool {
	l := s.block.list(k)
	if l.stored != nil {
		s.spare.load(l, s.span)
		l.bitmap = s.spare[:]
	}
	if l.bitmap != nil {
		words := s.span.words(hit[:])
		and(words, s.span.words(l.bitmap))
		s.work += len(words) * wordCost
	}
	return l.values > 0
}

func (s *searcher) or(dst, src *bitset) { bitwise.Or(s.span.words(dst[:]), s.span.words(src[:])) }

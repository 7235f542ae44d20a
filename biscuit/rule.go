package biscuit

import (
	"context"

	"github.com/biscuitsql/biscuitsql/internal/prefetch"
)

// rule is what a Pattern has in place of wildcards, if it is a regular expression
// or a limit on typos. The lists give candidates, and every one is verified.
type rule interface {
	// wildcards returns a pattern that means the same but for odd values, or nil.
	wildcards() *Pattern
	// sift makes dst a set that has every match but the odd values.
	sift(s *sieve, dst *bitset)
	matcher() textMatcher
}

// textMatcher tests whole texts, NUL bytes included. It is for one goroutine.
type textMatcher interface {
	Match(text []byte) bool
	Release()
}

func newRulePattern(r rule) *Pattern { return &Pattern{rule: r, parts: [][]atom{nil}} }

func (p *Pattern) matchRule(text []byte) bool {
	m := p.rule.matcher()
	defer m.Release()
	return m.Match(text)
}

var (
	// The keys of an odd value do not follow its characters one for one.
	oddValues     = inList(numberKey(classKey, int(classOdd)))
	presentValues = inList(notNull)
)

// finish turns what a rule has sifted into the values to verify.
func (s *sieve) finish(candidates *bitset) {
	s.unite(candidates, &oddValues)
	if s.list(&presentValues).values < s.block.size {
		s.narrow(candidates, &presentValues)
	}
}

// siftRule makes the result the candidates in the searcher's span.
func (s *searcher) siftRule() {
	sieve := s.ix.newSieve(s.block, s.span)
	s.pattern.rule.sift(sieve, &s.bits)
	sieve.finish(&s.bits)
	s.dense = true
	s.work += sieve.work
}

// searchRule is search for a block that has lists.
func (s *searcher) searchRule() {
	if like := s.pattern.rule.wildcards(); like != nil {
		s.searchLike(like)
	} else {
		s.siftRule()
		s.array = s.verifyRule(s.asArray())
	}
	if s.pattern.negated {
		s.negate()
	}
}

func (s *searcher) verifyRule(values []uint16) []uint16 {
	m := s.pattern.rule.matcher()
	defer m.Release()
	if skips, ok := m.(skipper); ok {
		values = s.sweep(values, skips)
	}
	kept := values[:0]
	bytes := s.ix.readValues(s.ctx, s.block, values, func(v uint16, text []byte) {
		if m.Match(text) {
			kept = append(kept, v)
		}
	})
	s.verified += len(values)
	s.bytesRead += bytes
	s.work += len(values)*verifyCost + bytes/bytesPerCost
	return kept
}

// readValues visits values of a block, until ctx is done, and returns the size of
// their text. It asks memory for each batch while it visits the one before.
func (ix *Index) readValues(ctx context.Context, b *block, values []uint16, visit func(v uint16, text []byte)) (bytes int) {
	const batch, checkEvery = 16, 16 << 10
	var starts [2 * batch]uint32
	checked := 0
	for i, v := range values {
		if i%batch == 0 {
			ahead := values[min(i+batch, len(values)):min(i+2*batch, len(values))]
			for j, next := range ahead {
				start, _ := ix.extent(b.first+int(next), b.first+int(next))
				starts[2*j], starts[2*j+1] = uint32(start), uint32(start)+48
			}
			prefetch.Each(ix.text, starts[:2*len(ahead)])
		}
		if bytes >= checked {
			if ctx.Err() != nil {
				break
			}
			checked = bytes + checkEvery
		}
		text, _ := ix.value(b.first + int(v))
		visit(v, text)
		bytes += len(text)
	}
	return bytes
}

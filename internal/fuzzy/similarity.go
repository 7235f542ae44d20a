package fuzzy

import (
	"math/bits"
	"sync"
)

// Phrase is a text prepared for similarities.
type Phrase struct {
	set numbering
	// places[i][c] has a bit for each of the first 64 trigrams whose character i
	// may be c. Characters share entries, by their low bits.
	places [3][128]uint64
}

// NewPhrase prepares a text.
func NewPhrase(text []byte) *Phrase {
	p := &Phrase{}
	p.set.reset()
	for t := range trigramsOf(text) {
		number, _ := p.set.add(t)
		first, second, third := t.Chars()
		for i, c := range [...]rune{first, second, third} {
			p.places[i][c&127] |= 1 << number
		}
	}
	return p
}

// Trigrams returns the distinct trigrams, which the caller must not change.
func (p *Phrase) Trigrams() []Trigram { return p.set.trigrams }

// Ratio returns the similarity to a text that shares some of the phrase's
// trigrams, and has some others.
func (p *Phrase) Ratio(shared, others int) float64 {
	if shared == 0 {
		return 0
	}
	return float64(shared) / float64(len(p.set.trigrams)+others)
}

// glance is several times faster than counting. It returns no fewer than the
// trigrams that text shares, and no more than it has.
func (p *Phrase) glance(text []byte) (shared, distinct int) {
	if len(p.set.trigrams) > 64 {
		return len(p.set.trigrams), 0
	}
	var found, hashes uint64
	for t := range trigramsOf(text) {
		first, second, third := t.Chars()
		found |= p.places[0][first&127] & p.places[1][second&127] & p.places[2][third&127]
		hashes |= 1 << (t.hash() >> 58)
	}
	return bits.OnesCount64(found), bits.OnesCount64(hashes)
}

// scratch is the memory of one comparison.
type scratch struct {
	seen   numbering
	extent extent
}

var scratches = sync.Pool{New: func() any { return new(scratch) }}

func newScratch() *scratch {
	s, _ := scratches.Get().(*scratch)
	s.seen.reset()
	return s
}

// Similarity returns the share of both texts' distinct trigrams that each has.
// If that is below limit, it may return any number below limit.
func (p *Phrase) Similarity(text []byte, limit float64) float64 {
	if limit > 0 {
		shared, distinct := p.glance(text)
		if most := p.Ratio(shared, max(0, distinct-shared)); most < limit {
			return most
		}
	}
	s := newScratch()
	defer scratches.Put(s)
	shared := 0
	for t := range trigramsOf(text) {
		_, isNew := s.seen.add(t)
		if isNew && p.set.has(t) {
			shared++
		}
	}
	return p.Ratio(shared, len(s.seen.trigrams)-shared)
}

// WordSimilarity is Similarity to the best stretch of text's trigrams.
func (p *Phrase) WordSimilarity(text []byte, limit float64) float64 {
	if limit > 0 {
		shared, _ := p.glance(text)
		if most := p.Ratio(shared, 0); most < limit {
			return most
		}
	}
	s := newScratch()
	defer scratches.Put(s)
	s.extent.reset()
	best := 0.0
	for t := range trigramsOf(text) {
		number, _ := s.seen.add(t)
		shared := p.set.has(t)
		s.extent.extend(number, shared)
		if shared {
			best = max(best, s.extent.shorten(p))
		}
	}
	return best
}

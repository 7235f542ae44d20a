package biscuit

import "github.com/biscuitsql/biscuitsql/internal/prefetch"

// The search of one block waits for memory four times over, each wait depending
// on the last: for the table, the lists, the candidates' offsets and their text.
// For a rare pattern that is nearly all of its time. So a search of several blocks
// asks for each of those in all blocks, before it needs it in any.

const (
	// The processor finds by itself that a list is being read past this many entries.
	headOfList = 256
	// With more candidates than this, a block's own waits overlap well enough.
	fewCandidates = 48
)

// foreseeTables asks for the entries that a pattern looks up.
func foreseeTables(blocks []block, pl *plan) {
	for i := range blocks {
		b := &blocks[i]
		if b.table == nil {
			continue
		}
		for _, k := range pl.keys {
			prefetch.One(&b.table[b.home(k)])
		}
		prefetch.One(&b.table[b.home(pl.doubtful)])
		for j := 0; j < len(pl.triples) && b.triples != nil; j++ {
			prefetch.One(&b.triples[b.bucket(pl.triples[j])])
		}
	}
}

// foresee asks for the lists that each block's search is likely to start with.
func (s *searcher) foresee(blocks []block) {
	const likely = 2
	foreseeTables(blocks, &s.pattern.plan)
	for i := range blocks {
		s.block = &blocks[i]
		if s.block.table == nil {
			continue
		}
		lists := s.lookUp()
		for _, l := range lists[:min(len(lists), likely)] {
			prefetch.All(l.stored[:min(len(l.stored), headOfList)])
		}
	}
}

// postponed is a span whose candidates are yet to be verified.
type postponed struct {
	block      *block
	span       span
	count      int
	candidates [fewCandidates]uint16
}

// postpone puts the sparse result aside, if it is short.
func (s *searcher) postpone() bool {
	if len(s.array) > fewCandidates || s.usesSignatures() {
		return false
	}
	s.postponed = append(s.postponed, postponed{block: s.block, span: s.span, count: len(s.array)})
	copy(s.postponed[len(s.postponed)-1].candidates[:], s.array)
	for _, v := range s.array {
		prefetch.One(&s.ix.offsets[s.block.first+int(v)])
	}
	return true
}

// resume finishes the searches that were postponed.
func (s *searcher) resume(take func(*searcher)) {
	for i := range s.postponed {
		s.foreseeText(&s.postponed[i])
	}
	for i := range s.postponed {
		p := &s.postponed[i]
		s.block, s.span = p.block, p.span
		s.dense, s.array = false, append(s.buffer[:0], p.candidates[:p.count]...)
		s.finish(false)
		take(s)
	}
}

func (s *searcher) foreseeText(p *postponed) {
	var ends [2 * fewCandidates]uint32
	for i, v := range p.candidates[:p.count] {
		value := p.block.first + int(v)
		ends[2*i], ends[2*i+1] = s.ix.offsets[value]&offsetMask, s.ix.offsets[value+1]&offsetMask
	}
	prefetch.Each(s.ix.text, ends[:2*p.count])
}

package biscuit

import (
	"encoding/binary"

	"github.com/biscuitsql/biscuitsql/internal/prefetch"
)

const (
	// verifyBatch values are taken through each step of a match together. Most of
	// the cost is waiting for memory, and this way the waits overlap.
	verifyBatch = 256
	// slowValue is the mean size, in bytes, from which reading one value can take a while.
	slowValue = 4 << 10
)

// stretch is the part of Index.text in which a value's next part is to be found.
// The assembly knows this layout.
type stretch struct {
	from, to uint32
	owner    uint32 // the value's place in its batch or group
}

// verify keeps the values whose text matches.
func (s *searcher) verify(values []uint16) []uint16 {
	s.verified += len(values)
	if s.usesSignatures() {
		s.work += len(values) * verifyCost
		return s.verifyLong(values)
	}
	size := verifyBatch
	if len(s.ix.text) > slowValue*s.ix.values() {
		size = 1 // Look at the context after each.
	}
	kept := 0
	for rest := values; len(rest) > 0 && s.ctx.Err() == nil; {
		batch := rest[:min(len(rest), size)]
		rest = rest[len(batch):]
		matches := s.matchBatch(batch)
		for i, v := range batch {
			values[kept] = v
			kept += int(matches[i])
		}
	}
	s.work += len(values) * verifyCost
	return values[:kept]
}

// matchBatch returns 1 for each value that matches, and 0 for the others.
func (s *searcher) matchBatch(values []uint16) (matches [verifyBatch]uint8) {
	p, text, offsets := s.pattern, s.ix.text, s.ix.offsets[s.block.first:]
	all := s.stretches[:len(values)]
	for i, v := range values {
		all[i].from, all[i].to = offsets[v]&offsetMask, offsets[int(v)+1]
	}
	plain, others := 0, s.others[:0]
	for i, at := range all {
		class := textClass(at.to >> offsetBits)
		at.to, at.owner = at.to&offsetMask, uint32(i)
		switch {
		case class >= p.probes.below || p.never:
			prefetch.One(&text[at.from])
			others = append(others, at)
		case int(at.to-at.from) >= p.probes.width:
			all[plain] = at
			plain++
		}
	}
	if plain > 0 {
		for _, at := range p.probes.matchEach(text, all[:plain]) {
			matches[at.owner] = 1
		}
	}
	for _, at := range others {
		matches[at.owner] = uint8(oneIf(s.ix.matches(p, s.block.first+int(values[at.owner]))))
	}
	return matches
}

// oneIf compiles to no branch, which a filter would mispredict.
func oneIf(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

// matchEach is match for stretches that are at least as wide as the pattern. It
// keeps those that match.
func (m *byteMatcher) matchEach(text []byte, all []stretch) []stretch {
	first, last := &m.parts[0], &m.parts[len(m.parts)-1]
	all = first.trimStart(text, all)
	if len(m.parts) == 1 {
		return keepStretches(all, func(at *stretch) bool { return at.from == at.to })
	}
	all = last.trimEnd(text, all)
	for i := 1; i < len(m.parts)-1; i++ {
		all = m.parts[i].findEach(text, all)
	}
	return all
}

func keepStretches(all []stretch, passes func(*stretch) bool) []stretch {
	kept := all[:0]
	for i := range all {
		if passes(&all[i]) {
			kept = append(kept, all[i])
		}
	}
	return kept
}

// wordSize is how many bytes of an anchored part are compared at once.
const wordSize = 8

// word returns the probes of the part's first bytes as one.
func (p *bytePart) word() (mask, want uint64) {
	mask, want = ^uint64(0), ^uint64(0)
	for _, probe := range p.probes {
		if probe.offset < wordSize {
			mask ^= uint64(^byte(probe.mask)) << (8 * probe.offset)
			want ^= uint64(^byte(probe.want)) << (8 * probe.offset)
		}
	}
	return mask, want
}

// trimStart keeps the stretches that start with the part, less the part.
func (p *bytePart) trimStart(text []byte, all []stretch) []stretch {
	if p.width == 0 {
		return all
	}
	mask, want := p.word()
	kept := 0
	for _, at := range all {
		all[kept] = stretch{at.from + uint32(p.width), at.to, at.owner}
		kept += oneIf(binary.LittleEndian.Uint64(text[at.from:])|mask == want)
	}
	if p.width <= wordSize && len(p.sets) == 0 {
		return all[:kept]
	}
	return keepStretches(all[:kept], func(at *stretch) bool { return p.isAt(text[int(at.from)-p.width:]) })
}

// trimEnd keeps the stretches that end with the part, less the part.
func (p *bytePart) trimEnd(text []byte, all []stretch) []stretch {
	if p.width == 0 {
		return all
	}
	mask, want := p.word()
	kept := 0
	for _, at := range all {
		at.to -= uint32(p.width)
		all[kept] = at
		kept += oneIf(binary.LittleEndian.Uint64(text[at.to:])|mask == want)
	}
	if p.width <= wordSize && len(p.sets) == 0 {
		return all[:kept]
	}
	return keepStretches(all[:kept], func(at *stretch) bool { return p.isAt(text[at.to:]) })
}

// leadProbes is how many of a part's probes fit the vector registers.
const leadProbes = 6

func (p *bytePart) lead() (lead [leadProbes]probe) {
	for i := copy(lead[:], p.probes); i < leadProbes; i++ {
		lead[i] = probe{mask: ^uint32(0), want: ^uint32(0)} // It holds of any byte.
	}
	return lead
}

// findEach keeps the stretches that have the part, less all up to the end of its
// first match.
func (p *bytePart) findEach(text []byte, all []stretch) []stretch {
	lead := p.lead()
	all = all[:findEach(text, all, &lead, p.width)]
	if len(p.probes) <= leadProbes && len(p.sets) == 0 {
		return all
	}
	return keepStretches(all, func(at *stretch) bool {
		found := p.find(text[int(at.from)-p.width : at.to])
		at.from += uint32(found)
		return found >= 0
	})
}

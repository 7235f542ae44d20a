package biscuit

import "unicode/utf8"

// textPadding is how far past a value the vector kernel may read.
const textPadding = 32

// probe tests one byte of a part: text[start+offset]|mask == want. Setting bit
// 0x20 ignores the case of an ASCII letter. Both bytes are repeated four times,
// which is what a vector register loads fastest. The assembly knows this layout.
type probe struct {
	offset, mask, want uint32
}

// bytePart is a part as bytes. A hole or a set has no probe and is one byte wide.
type bytePart struct {
	probes []probe
	sets   []setAt
	width  int
}

type setAt struct {
	offset int
	set    *charSet
}

// byteMatcher matches without decoding, which is right for most values.
type byteMatcher struct {
	parts []bytePart
	width int
	// below is the first class of value that needs the general matcher.
	below textClass
}

func newByteMatcher(p *Pattern) byteMatcher {
	m := byteMatcher{parts: make([]bytePart, len(p.parts)), below: classOdd}
	if p.syntax == ILike {
		m.below = classCased
	}
	atoms := 0
	for _, part := range p.parts {
		atoms += len(part)
	}
	probes := make([]probe, 0, atoms)
	for i, part := range p.parts {
		width := 0
		var sets []setAt
		for _, a := range part {
			switch {
			case a.kind == setAtom:
				sets = append(sets, setAt{width, &p.sets[a.char]})
				fallthrough
			case a.kind == holeAtom:
				m.below = min(m.below, classStable)
				width++
			case !utf8.ValidRune(a.char) || p.turkish && foldKey(a.char)[0] == 'i':
				return byteMatcher{}
			default:
				probes = appendProbes(probes, a.char, width, p.syntax == Like || p.syntax == ILike)
				width += utf8.RuneLen(a.char)
			}
		}
		m.parts[i] = bytePart{probes, sets, width}
		m.width += width
		probes = probes[len(probes):]
	}
	return m
}

func appendProbes(probes []probe, c rune, offset int, ignoreCase bool) []probe {
	const fourTimes = 0x01010101
	var mask uint32
	if ignoreCase && 'a' <= c && c <= 'z' {
		mask = 0x20 * fourTimes
	}
	var encoded [utf8.UTFMax]byte
	for i, b := range utf8.AppendRune(encoded[:0], c) {
		probes = append(probes, probe{uint32(offset + i), mask, uint32(b) * fourTimes})
	}
	return probes
}

// match needs textPadding readable bytes after text.
func (m *byteMatcher) match(text []byte) bool {
	first, last := &m.parts[0], &m.parts[len(m.parts)-1]
	if len(text) < m.width || !first.isAt(text) {
		return false
	}
	if len(m.parts) == 1 {
		return len(text) == m.width
	}
	from, to := first.width, len(text)-last.width
	if !last.isAt(text[to:]) {
		return false
	}
	for i := 1; i < len(m.parts)-1; i++ {
		part := &m.parts[i]
		at := part.find(text[from:to])
		if at < 0 {
			return false
		}
		from += at + part.width
	}
	return true
}

// find returns the offset of the first match in text, or -1.
func (p *bytePart) find(text []byte) int {
	for from := 0; from+p.width <= len(text); from++ {
		at := find(text[from:], len(text)-from-p.width+1, p.probes)
		if at < 0 {
			break
		}
		from += at
		if p.setsAt(text[from:]) {
			return from
		}
	}
	return -1
}

func (p *bytePart) isAt(text []byte) bool { return probeAt(text, p.probes) && p.setsAt(text) }

func (p *bytePart) setsAt(text []byte) bool {
	for _, s := range p.sets {
		if !s.set.has(rune(text[s.offset])) {
			return false
		}
	}
	return true
}

func probeAt(text []byte, probes []probe) bool {
	for _, p := range probes {
		if text[p.offset]|byte(p.mask) != byte(p.want) {
			return false
		}
	}
	return true
}

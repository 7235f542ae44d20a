package biscuit

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/prefetch"
)

const (
	// Long values are matched in groups, so that their cache misses overlap. A
	// group ends at this many values or bytes, or at a gap so wide that its
	// stretch of each slice would be read for nothing.
	groupValues = 1024
	groupBytes  = 4 << 20
	groupGap    = 256 << 10
	// maxVisits is how many chunks are listed before they are read, and
	// visitBatch how many are asked of memory at once.
	maxVisits  = 512
	visitBatch = 16
	// Before any text is read, a value must have a marked chunk for this many parts.
	screenedParts = 4
)

// longMatcher matches long values by reading only the chunks that their
// signatures mark. Like matchChars it takes each part at its leftmost place, but
// for a group of values at once, so it holds the marks of one part at a time.
type longMatcher struct {
	ix         *Index
	pattern    *Pattern
	signatures *signatures
	// Part i has the slices slices[ends[i-1]:ends[i]].
	slices []gramSlice
	ends   []int

	group     []candidate
	marks     []uint64 // the chunks in which the part at hand may start
	firstMark int      // the chunk of the first bit there
	waiting   []int32  // the members of group that have marks left to try
	// The chunks to read are plain where bytes can be compared, and visits elsewhere.
	plain  []stretch
	visits []visit
}

// candidate is a value that has matched so far. Its offsets are into Index.text.
type candidate struct {
	at    place // no match of the next part starts before this
	end   int
	next  int32 // the first mark not yet tried
	value uint16
	class textClass
	found bool // whether it has the part at hand
}

// visit is a chunk to read for a member of the group.
type visit struct{ member, offset uint32 }

// prepare chooses the slices, unless it has them from the last call.
func (m *longMatcher) prepare(ix *Index, b *block, p *Pattern) {
	if m.signatures == &b.signatures && m.pattern == p {
		return
	}
	m.ix, m.pattern, m.signatures = ix, p, &b.signatures
	m.slices, m.ends = m.slices[:0], append(m.ends[:0], 0)
	for _, part := range p.middle() {
		m.slices = m.signatures.appendSlices(m.slices, part)
		m.ends = append(m.ends, len(m.slices))
	}
}

func (m *longMatcher) slicesOf(part int) []gramSlice { return m.slices[m.ends[part-1]:m.ends[part]] }

// verifyLong is verify for a block with signatures.
func (s *searcher) verifyLong(values []uint16) []uint16 {
	s.long.prepare(s.ix, s.block, s.pattern)
	kept := values[:0]
	for len(values) > 0 && s.ctx.Err() == nil {
		values = values[s.long.gather(s.block, values):]
		s.matchGroup()
		for i := range s.long.group {
			kept = append(kept, s.long.group[i].value)
		}
	}
	return kept
}

// gather makes a group of the first of values, and returns how many it took.
func (m *longMatcher) gather(b *block, values []uint16) int {
	m.group = m.group[:0]
	offsets := m.ix.offsets[b.first:]
	first := int(offsets[values[0]] & offsetMask)
	last := first
	for _, v := range values[:min(len(values), groupValues)] {
		from, to := int(offsets[v]&offsetMask), offsets[int(v)+1]
		if from-last > groupGap || from-first > groupBytes || from < last {
			break
		}
		last = int(to & offsetMask)
		m.group = append(m.group, candidate{at: place{offset: from}, end: last, value: v, class: textClass(to >> offsetBits)})
	}
	return len(m.group)
}

// matchGroup drops from the group the values that do not match.
func (s *searcher) matchGroup() {
	m, p := &s.long, s.pattern
	last := len(p.parts) - 1
	for part := 2; part < min(last, screenedParts+1) && len(m.group) > 0; part++ {
		s.mark(part)
		m.keep(func(c *candidate) bool { return m.nextMark(c) >= 0 })
	}
	if len(p.parts[0]) > 0 {
		m.keep(func(c *candidate) (ok bool) {
			c.at, ok = p.matchPart(p.parts[0], m.ix.text[:c.end], c.at)
			return ok
		})
	}
	for part := 1; part < last && len(m.group) > 0; part++ {
		s.mark(part)
		s.findInGroup(part)
		m.keep(func(c *candidate) bool { return c.found })
	}
	if len(p.parts[last]) > 0 {
		m.keep(func(c *candidate) bool { return p.matchEnd(m.ix.text[:c.end], c.at) })
	}
}

func (m *longMatcher) keep(passes func(*candidate) bool) {
	kept := 0
	for i := range m.group {
		if passes(&m.group[i]) {
			m.group[kept] = m.group[i]
			kept++
		}
	}
	m.group = m.group[:kept]
}

// mark finds the group's chunks in which a part may start.
func (s *searcher) mark(part int) {
	m, g := &s.long, s.long.signatures
	from, to := g.chunkAt(m.group[0].at.offset)/64, g.chunkAt(m.group[len(m.group)-1].end)/64+1
	m.marks = slices.Grow(m.marks[:0], to-from)[:to-from]
	m.firstMark = g.first + 64*from
	g.mark(m.marks, from, m.slicesOf(part))
	s.work += len(m.marks) * len(m.slicesOf(part)) * wordCost
	for i := range m.group {
		c := &m.group[i]
		c.next, c.found = int32(c.at.offset/chunkSize-m.firstMark), false
	}
}

// nextMark takes a value's next mark, or returns -1.
func (m *longMatcher) nextMark(c *candidate) int {
	mark := nextBit(m.marks, int(c.next), (c.end-1)/chunkSize-m.firstMark)
	c.next = int32(mark + 1)
	return mark
}

// findInGroup looks for a part in rounds. A value has one chunk read in the
// first, and twice as many in each after it, so that few are fetched in vain
// whether the part comes early or never.
func (s *searcher) findInGroup(part int) {
	m := &s.long
	m.waiting = m.waiting[:0]
	for i := range m.group {
		c := &m.group[i]
		if c.at.pending[0] != 0 { // The part may start within the last character read.
			c.at, c.found = m.pattern.findPart(m.pattern.parts[part], m.ix.text[:c.end], c.at, c.at.offset, false)
		}
		m.waiting = append(m.waiting, int32(i))
	}
	for quota := 1; len(m.waiting) > 0 && s.ctx.Err() == nil; quota = min(2*quota, maxVisits) {
		still := m.waiting[:0]
		for _, member := range m.waiting {
			if !m.group[member].found && m.listVisits(member, part, quota) {
				still = append(still, member)
			}
			if len(m.plain)+len(m.visits) >= maxVisits {
				s.readVisits(part)
			}
		}
		m.waiting = still
		s.readVisits(part)
	}
}

// listVisits lists up to quota of a member's chunks, and reports whether it may
// have more.
func (m *longMatcher) listVisits(member int32, part, quota int) bool {
	c := &m.group[member]
	for range quota {
		mark := m.nextMark(c)
		if mark < 0 {
			return false
		}
		offset := (m.firstMark + mark) * chunkSize
		if c.class >= m.pattern.probes.below {
			m.visits = append(m.visits, visit{uint32(member), uint32(offset)})
			continue
		}
		end := min(offset+chunkSize+m.pattern.probes.parts[part].width-1, c.end)
		m.plain = append(m.plain, stretch{uint32(max(offset, c.at.offset)), uint32(end), uint32(member)})
	}
	return true
}

// readPlain gives each member its first match in the plain chunks.
func (s *searcher) readPlain(part int) {
	m := &s.long
	if len(m.plain) == 0 {
		return
	}
	s.work += len(m.plain) * verifyCost
	s.bytesRead += len(m.plain) * chunkSize
	for _, at := range m.pattern.probes.parts[part].findEach(m.ix.text, m.plain) {
		if c := &m.group[at.owner]; !c.found {
			c.at, c.found = place{offset: int(at.from)}, true
		}
	}
	m.plain = m.plain[:0]
}

// readVisits reads the listed chunks, one batch behind asking for them.
func (s *searcher) readVisits(part int) {
	m := &s.long
	s.readPlain(part)
	m.prefetch(0)
	for i, v := range m.visits {
		if i%visitBatch == 0 {
			m.prefetch(i + visitBatch)
		}
		if c := &m.group[v.member]; !c.found {
			m.findInChunk(c, part, int(v.offset))
			s.work += verifyCost
			s.bytesRead += chunkSize
		}
	}
	m.visits = m.visits[:0]
}

func (m *longMatcher) prefetch(from int) {
	var offsets [3 * visitBatch]uint32
	batch := m.visits[min(from, len(m.visits)):min(from+visitBatch, len(m.visits))]
	for i, v := range batch {
		offsets[3*i], offsets[3*i+1], offsets[3*i+2] = v.offset, v.offset+prefetch.Line, v.offset+chunkSize
	}
	prefetch.Each(m.ix.text, offsets[:3*len(batch)])
}

// findInChunk looks for a match of a part that starts in the chunk at an offset.
func (m *longMatcher) findInChunk(c *candidate, part, offset int) {
	p, text := m.pattern, m.ix.text[:c.end]
	from, to := max(offset, c.at.offset), min(offset+chunkSize, c.end)
	if from >= to {
		return
	}
	if p.probes.below > classASCII {
		bytes := &p.probes.parts[part]
		end := min(to+bytes.width-1, c.end)
		if m.signatures.isBelow(p.probes.below, from, end) {
			if at := bytes.find(text[from:end]); at >= 0 {
				c.at, c.found = place{offset: from + at + bytes.width}, true
			}
			return
		}
	}
	start := place{offset: charStart(text, from, c.at.offset)}
	c.at, c.found = p.findPart(p.parts[part], text, start, to, false)
}

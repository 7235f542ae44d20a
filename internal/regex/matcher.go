package regex

import "unicode/utf8"

// stride is how many bytes the DFA reads before the prefilter may take over again.
const stride = 48

// Matcher matches many texts in a row. It is for one goroutine.
type Matcher struct{ dfa }

// Matcher returns a Matcher, with the states that an earlier one has built.
func (re *Regexp) Matcher() *Matcher {
	m, reused := re.matchers.Get().(*Matcher)
	if !reused {
		re.prepared.Do(re.prepare)
		m = new(Matcher)
		m.init(re)
	}
	return m
}

// Release hands the Matcher back. It must not be used afterwards.
func (m *Matcher) Release() { m.re.matchers.Put(m) }

// Match reports whether text has a match. It is fastest if it may read a little
// of text's spare capacity, which never changes the answer.
func (m *Matcher) Match(text []byte) bool {
	shape := &m.re.Shape
	switch {
	case !shape.allows(len(text)):
		return false
	case m.re.prefilter != nil:
		return m.matchAroundHits(text)
	}
	at := 0
	if shape.AtEnd {
		at = m.earliestStart(text, 0, len(text))
	}
	s, _ := m.read(m.idleAt(text, at), text, at, len(text))
	return m.finish(s)
}

// Skip returns an offset, from the given one, before which no match lies wholly.
// It looks at no anchor, so text may be several texts end to end.
func (m *Matcher) Skip(text []byte, from int) int {
	if m.re.prefilter == nil {
		return from
	}
	if hit := m.re.prefilter.find(text, from); hit >= 0 {
		return hit
	}
	return len(text)
}

// matchAroundHits relies on every match holding a hit of the prefilter. While
// the DFA is idle no match has begun, so it can skip to just before the next hit.
func (m *Matcher) matchAroundHits(text []byte) bool {
	for at := 0; ; {
		hit := m.re.prefilter.find(text, at)
		if hit < 0 {
			return false
		}
		at = m.earliestStart(text, at, hit)
		s := m.idleAt(text, at)
		for at <= hit || !m.isIdle(s) {
			s, at = m.read(s, text, at, min(len(text), max(at, hit)+stride))
			if s < unbuilt || at == len(text) {
				return m.finish(s)
			}
		}
	}
}

// earliestStart returns a character's offset, not before from, before which no
// match starts that reaches the given offset.
func (m *Matcher) earliestStart(text []byte, from, reached int) int {
	at := from
	if m.re.Shape.mostBytes < Unbounded {
		at = max(from, reached-m.re.Shape.mostBytes)
	}
	if reached-at > stride {
		inMatch := &m.re.alphabet.inMatch
		for i := reached; i > at; i-- {
			if !inMatch[text[i-1]] {
				return i
			}
		}
	}
	for at > from && at < len(text) && !utf8.RuneStart(text[at]) {
		at--
	}
	return at
}

// idleAt needs only the last byte, since \b and anchors know only ASCII.
func (m *Matcher) idleAt(text []byte, at int) state {
	if at == 0 {
		return m.idle(nothingBehind)
	}
	return m.idle(behindOf(rune(text[at-1])))
}

// read takes the DFA over the characters that start before end, or until the
// answer is known. It returns the state and the offset that it has reached.
func (m *Matcher) read(s state, text []byte, at, end int) (state, int) {
	alphabet := m.re.alphabet
	for s > unbuilt {
		s, at = readKnown(m.table, &alphabet.ofByte, s, text[:end], at)
		if at >= end {
			break
		}
		c, size := alphabet.first(text[at:])
		s, at = m.next(s, c), at+size
	}
	return s, at
}

// readKnown is the inner loop. It stops before a byte that needs more than a look-up.
func readKnown(table []state, columns *[256]column, s state, text []byte, at int) (state, int) {
	for ; at < len(text); at++ {
		next := table[s+columns[text[at]]]
		if next <= unbuilt {
			break
		}
		s = next
	}
	return s, at
}

func (m *Matcher) finish(s state) bool {
	if s > unbuilt {
		s = m.next(s, endOfText)
	}
	return s == matched
}

package query

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/fulltext/words"
)

// Matcher finds a query in one text after another, without an index.
type Matcher struct {
	query *Query
	// known has the query's words that each word of the texts so far has matched.
	known map[string][]int
	// initials, if set, has each byte that a matching word of ASCII may start with.
	initials *[256]bool

	positions [][]uint32 // of each of the query's words, in the last text
	starts    []uint32
	counts    []uint32
	terms     []string
}

// Past these, remembering words costs more memory than it is worth.
const (
	maxKnown      = 1 << 14
	maxKnownBytes = 64
)

// NewMatcher returns a Matcher, which only one goroutine may use at a time.
func NewMatcher(q *Query) *Matcher {
	m := &Matcher{query: q, known: map[string][]int{}, positions: make([][]uint32, len(q.Words)), counts: make([]uint32, len(q.Phrases))}
	if q.Language.Stems() {
		return m // Some stemmers change the start of a word.
	}
	m.initials = new([256]bool)
	for _, word := range q.Words {
		m.initials[word.Terms[0][0]|lowerCase] = true
	}
	return m
}

// lowerCase is the bit that a small letter of ASCII has, and a digit too.
const lowerCase = 0x20

// Match reports whether a text matches.
func (m *Matcher) Match(text []byte) bool {
	counts, _ := m.Count(text)
	return m.query.Matches(counts)
}

// Count returns how often a text has each phrase, until the next call, and its number of words.
func (m *Matcher) Count(text []byte) (counts []uint32, length uint32) {
	length = m.read(text)
	for i, phrase := range m.query.Phrases {
		m.counts[i] = uint32(len(m.startsOf(phrase)))
	}
	return m.counts, length
}

func (m *Matcher) read(text []byte) (length uint32) {
	for i := range m.positions {
		m.positions[i] = m.positions[i][:0]
	}
	for scanner := words.Scan(text); scanner.Next(); length++ {
		written := scanner.Word()
		if m.initials != nil && !m.initials[written[0]|lowerCase] && words.IsASCII(written) {
			continue
		}
		for _, word := range m.wordsMatching(written) {
			m.positions[word] = append(m.positions[word], scanner.Position)
		}
	}
	return length
}

func (m *Matcher) wordsMatching(written []byte) []int {
	matched, ok := m.known[string(written)]
	if ok {
		return matched
	}
	m.terms = m.query.Language.AppendTerms(m.terms[:0], written)
	for i, word := range m.query.Words {
		if slices.ContainsFunc(m.terms, word.matches) {
			matched = append(matched, i)
		}
	}
	if len(m.known) == maxKnown {
		clear(m.known)
	}
	if len(written) <= maxKnownBytes {
		m.known[string(written)] = matched
	}
	return matched
}

// startsOf returns where the last text has a phrase, until the next call.
func (m *Matcher) startsOf(phrase Phrase) []uint32 {
	m.starts = append(m.starts[:0], m.positions[phrase[0].Word]...)
	for _, place := range phrase[1:] {
		m.starts = Followed(m.starts, m.positions[place.Word], place.Offset)
	}
	return m.starts
}

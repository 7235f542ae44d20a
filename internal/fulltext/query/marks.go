package query

import (
	"cmp"
	"html"
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/internal/fulltext/words"
)

// Marks are what goes around each match.
type Marks struct {
	Open, Close string
	// Escapes says that the text is to be written as HTML.
	Escapes bool
}

// HTML returns the marks for a page.
func HTML() Marks { return Marks{"<mark>", "</mark>", true} }

// SnippetWords is the length of a passage.
const SnippetWords = 32

const ellipsis = "…"

// hit is an occurrence of a phrase, from one position to another.
type hit struct {
	phrase      int
	first, last uint32
}

// span is some bytes of a text.
type span struct{ start, end int }

// Highlight returns a text with each wanted phrase marked, whether or not the text as
// a whole matches: a title may have only some of the words that its body has.
func (m *Matcher) Highlight(text []byte, marks Marks) []byte {
	return marks.apply(nil, text, span{0, len(text)}, spansOf(text, m.hits(text)))
}

// Snippet is Highlight for the passage with the most different phrases, and then the
// most occurrences. With none, that is the start of the text.
func (m *Matcher) Snippet(text []byte, marks Marks) (snippet []byte) {
	hits := m.hits(text)
	passage := passageAround(text, densest(hits, len(m.query.Phrases)))
	if passage.start > 0 {
		snippet = append(snippet, ellipsis...)
	}
	snippet = marks.apply(snippet, text, passage, spansOf(text, hits))
	if passage.end < len(text) {
		snippet = append(snippet, ellipsis...)
	}
	return snippet
}

// hits returns those of the wanted phrases, in the order of their starts.
func (m *Matcher) hits(text []byte) (hits []hit) {
	m.read(text)
	for i, phrase := range m.query.Phrases {
		starts := m.startsOf(phrase)
		if len(starts) == 0 || m.query.Wants(i) == 0 {
			continue
		}
		for _, start := range starts {
			hits = append(hits, hit{i, start, start + phrase[len(phrase)-1].Offset})
		}
	}
	slices.SortStableFunc(hits, func(a, b hit) int { return cmp.Compare(a.first, b.first) })
	return hits
}

// spansOf returns the bytes of the hits, with those that overlap or touch made one.
func spansOf(text []byte, hits []hit) (spans []span) {
	var reach uint32 // the first position that no hit so far covers
	for scanner := words.Scan(text); scanner.Next(); {
		continues := scanner.Position < reach || len(spans) > 0 && spans[len(spans)-1].end == scanner.Start
		for ; len(hits) > 0 && hits[0].first == scanner.Position; hits = hits[1:] {
			reach = max(reach, hits[0].last+1)
		}
		switch {
		case scanner.Position < reach && continues:
			spans[len(spans)-1].end = scanner.End
		case scanner.Position < reach:
			spans = append(spans, span{scanner.Start, scanner.End})
		case len(hits) == 0:
			return spans
		}
	}
	return spans
}

// densest returns the best run of hits that fits a passage, and the first of equals.
func densest(hits []hit, phrases int) (best []hit) {
	counts := make([]int, phrases)
	different, mostDifferent, from := 0, 0, 0
	for to, h := range hits {
		counts[h.phrase]++
		if counts[h.phrase] == 1 {
			different++
		}
		for ; from < to && h.last-hits[from].first >= SnippetWords; from++ {
			counts[hits[from].phrase]--
			if counts[hits[from].phrase] == 0 {
				different--
			}
		}
		if run := hits[from : to+1]; cmp.Or(different-mostDifferent, len(run)-len(best)) > 0 {
			best, mostDifferent = run, different
		}
	}
	return best
}

// passageAround returns a passage with the hits in its middle, as far as the text allows.
func passageAround(text []byte, hits []hit) span {
	first := 0
	if len(hits) > 0 {
		spare := SnippetWords - 1 - int(hits[len(hits)-1].last-hits[0].first)
		first = max(0, int(hits[0].first)-max(0, spare)/2)
	}
	var seen []span
	scanner := words.Scan(text)
	more := scanner.Next()
	for ; more && int(scanner.Position) < first+SnippetWords; more = scanner.Next() {
		seen = append(seen, span{scanner.Start, scanner.End})
	}
	passage := span{0, len(text)}
	if len(seen) > SnippetWords {
		passage.start = seen[len(seen)-SnippetWords].start
	}
	if more {
		passage.end = seen[len(seen)-1].end
	}
	return passage
}

// apply appends a passage of a text, with the parts of the spans that lie in it marked.
func (marks Marks) apply(out, text []byte, passage span, spans []span) []byte {
	done := passage.start
	for _, s := range spans {
		start, end := max(s.start, passage.start), min(s.end, passage.end)
		if start >= end {
			continue
		}
		out = append(marks.escape(out, text[done:start]), marks.Open...)
		out = append(marks.escape(out, text[start:end]), marks.Close...)
		done = end
	}
	return marks.escape(out, text[done:passage.end])
}

// escape also replaces what no page may have: NUL, and invalid UTF-8.
func (marks Marks) escape(out, text []byte) []byte {
	if !marks.Escapes {
		return append(out, text...)
	}
	const replacement = "\uFFFD"
	valid := strings.ToValidUTF8(strings.ReplaceAll(string(text), "\x00", replacement), replacement)
	return append(out, html.EscapeString(valid)...)
}

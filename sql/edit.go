package sql

import (
	"cmp"
	"slices"
	"strings"
)

// Span is the bytes From <= i < To of a statement's text.
type Span struct{ From, To int }

// Edit replaces a span.
type Edit struct {
	Span
	Text string
}

// Insert returns an edit that adds text at an offset.
func Insert(offset int, text string) Edit { return Edit{Span{offset, offset}, text} }

// Apply makes edits that do not overlap. Insertions at one offset keep their order.
func Apply(text string, edits []Edit) string { return splice(text, Span{0, len(text)}, edits) }

// splice returns a span of text with the edits that lie in it.
func splice(text string, within Span, edits []Edit) string {
	if len(edits) == 0 {
		return text[within.From:within.To]
	}
	edits = slices.Clone(edits)
	slices.SortStableFunc(edits, func(a, b Edit) int { return cmp.Or(a.From-b.From, a.To-b.To) })
	var out strings.Builder
	done := within.From
	for _, edit := range edits {
		if edit.From >= done && edit.To <= within.To {
			out.WriteString(text[done:edit.From])
			out.WriteString(edit.Text)
			done = edit.To
		}
	}
	out.WriteString(text[done:within.To])
	return out.String()
}

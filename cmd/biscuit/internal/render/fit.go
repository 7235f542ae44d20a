package render

import (
	"iter"
	"slices"
	"strings"

	"github.com/jedib0t/go-pretty/v6/text"

	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/highlight"
)

const (
	narrowColumn = 12 // a column is left out rather than made narrower than this
	wrapColumn   = 16 // a value wraps in a column of this width, and is cut in a narrower one
	maxCellLines = 8

	// maxGlyphs bounds the work on a huge value, of which a cell shows only a part.
	maxGlyphs = 64 << 10

	ellipsis  = "…"
	markStart = "\x1b[1;31m" // bold red, as grep has it
	markEnd   = "\x1b[0m"
)

// A need is the width that a column can do with, and the width at which nothing is cut.
type need struct{ least, most int }

// shareWidth keeps as many of the first columns as fit, and widens the narrowest first.
func shareWidth(needs []need, total int) (widths []int) {
	const frame = len("| " + " ")
	spare := total - len("|")
	for _, n := range needs {
		if n.least+frame > spare && len(widths) > 0 {
			break
		}
		width := max(min(n.least, spare-frame), 2)
		widths = append(widths, width)
		spare -= width + frame
	}
	for ; spare > 0; spare-- {
		narrowest := -1
		for i, width := range widths {
			if width < needs[i].most && (narrowest < 0 || width < widths[narrowest]) {
				narrowest = i
			}
		}
		if narrowest < 0 {
			break
		}
		widths[narrowest]++
	}
	return widths
}

func widthOf(s string) int { return text.StringWidthWithoutEscSequences(s) }

// widestLine looks only as far into a value as a table of the given width could show.
func widestLine(value any, width int) (widest int) {
	s := display(value)
	for line := range strings.SplitSeq(Printable(s[:min(len(s), 4*width*maxCellLines)]), "\n") {
		widest = max(widest, widthOf(line))
	}
	return widest
}

// A glyph is one printable character, or a line feed.
type glyph struct {
	r      rune
	marked bool
}

func (o Options) eachGlyph(column string, value any) iter.Seq[glyph] {
	s := display(value)
	var spans []highlight.Span
	if value != nil {
		spans = o.Patterns.Spans(column, s)
	}
	var marked []bool
	for _, span := range spans {
		if marked == nil {
			marked = make([]bool, len(s))
		}
		for i := span.Start; i < span.End; i++ {
			marked[i] = true
		}
	}
	return func(yield func(glyph) bool) {
		for at, r := range s {
			for _, r := range Printable(string(r)) {
				if !yield(glyph{r, marked != nil && marked[at]}) {
					return
				}
			}
		}
	}
}

func (o Options) glyphs(column string, value any) (glyphs []glyph) {
	for g := range o.eachGlyph(column, value) {
		if len(glyphs) == maxGlyphs {
			break
		}
		glyphs = append(glyphs, g)
	}
	return glyphs
}

// fitCell wraps or cuts a value. A value that is cut still shows its first match.
func fitCell(glyphs []glyph, width int) (lines []string, cut bool) {
	maxLines := 1
	if width >= wrapColumn || slices.Contains(glyphs, glyph{r: '\n'}) {
		maxLines = maxCellLines
	}
	rows, rest := wrap(glyphs, width, maxLines)
	cut = len(rest) > 0
	firstMark := slices.IndexFunc(glyphs, func(g glyph) bool { return g.marked })
	if start := firstMark - width/4; cut && start > 1 && firstMark+width/3 >= len(glyphs)-len(rest) {
		rows, rest = wrap(slices.Concat([]glyph{{r: '…'}}, glyphs[start:]), width, maxLines)
	}
	for _, row := range rows {
		lines = append(lines, colour(slices.Values(row)))
	}
	if len(rest) > 0 {
		last, _ := takeLine(rows[len(rows)-1], width-widthOf(ellipsis))
		lines[len(lines)-1] = colour(slices.Values(last)) + ellipsis
	}
	return lines, cut
}

func wrap(glyphs []glyph, width, maxLines int) (rows [][]glyph, rest []glyph) {
	for rest = glyphs; len(rest) > 0 && len(rows) < maxLines; {
		var row []glyph
		if len(rows) == maxLines-1 {
			row, rest = takeLine(rest, width)
		} else {
			row, rest = takeWords(rest, width)
		}
		rows = append(rows, row)
	}
	return rows, rest
}

// takeWords breaks a line at its last space, unless that would leave it half empty.
func takeWords(glyphs []glyph, width int) (line, rest []glyph) {
	line, rest = takeLine(glyphs, width)
	if len(rest) == 0 || glyphs[len(line)].r == '\n' {
		return line, rest
	}
	for i := len(line); i > len(line)/2; i-- {
		if glyphs[i].r == ' ' {
			return glyphs[:i], glyphs[i+1:]
		}
	}
	return line, rest
}

func takeLine(glyphs []glyph, width int) (line, rest []glyph) {
	for i, g := range glyphs {
		if g.r == '\n' {
			return glyphs[:i], glyphs[i+1:]
		}
		width -= text.RuneWidth(g.r)
		if width < 0 {
			return glyphs[:i], glyphs[i:]
		}
	}
	return glyphs, nil
}

func colour(glyphs iter.Seq[glyph]) string {
	var b strings.Builder
	marking := false
	for g := range glyphs {
		switch {
		case g.marked && !marking:
			b.WriteString(markStart)
		case !g.marked && marking:
			b.WriteString(markEnd)
		}
		marking = g.marked
		b.WriteRune(g.r)
	}
	if marking {
		b.WriteString(markEnd)
	}
	return b.String()
}

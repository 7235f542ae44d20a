// Package report prints a run's figures as Markdown, and judges its targets.
package report

import (
	"fmt"
	"io"
	"strings"
	"unicode/utf8"
)

// A Report prints Markdown, and keeps the targets for the summary.
type Report struct {
	out       io.Writer
	err       error // the first failure to write
	targets   []target
	headlines []headline
	printed   int // how many of targets are printed
}

// New returns a report that writes each paragraph to out at once.
func New(out io.Writer) *Report { return &Report{out: out} }

// Err returns the first failure to write.
func (r *Report) Err() error { return r.err }

// Printf prints a paragraph.
func (r *Report) Printf(format string, args ...any) {
	if r.err == nil {
		_, r.err = fmt.Fprintf(r.out, format+"\n\n", args...)
	}
}

// Table prints rows under a header, padded so that a terminal shows columns.
func (r *Report) Table(header []string, rows [][]string) {
	widths := make([]int, len(header))
	for _, row := range append([][]string{header}, rows...) {
		for i, cell := range row {
			widths[i] = max(widths[i], utf8.RuneCountInString(escape(cell)))
		}
	}
	rule := make([]string, len(header))
	for i, width := range widths {
		rule[i] = strings.Repeat("-", width)
	}
	lines := []string{tableLine(header, widths), tableLine(rule, widths)}
	for _, row := range rows {
		lines = append(lines, tableLine(row, widths))
	}
	r.Printf("%s", strings.Join(lines, "\n"))
}

func tableLine(cells []string, widths []int) string {
	padded := make([]string, len(cells))
	for i, cell := range cells {
		padded[i] = fmt.Sprintf("%-*s", widths[i], escape(cell))
	}
	return "| " + strings.Join(padded, " | ") + " |"
}

// escape keeps a bar, as in || or a regular expression, from ending its cell.
func escape(cell string) string { return strings.ReplaceAll(cell, "|", `\|`) }

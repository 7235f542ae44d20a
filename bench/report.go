package main

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"
)

// A report prints Markdown, and keeps the targets for the summary.
type report struct {
	out     io.Writer
	err     error // the first failure to write
	targets []target
	printed int // how many of targets are printed
}

type target struct {
	goal, measured string
	verdict        verdict
}

type verdict string

const (
	met         verdict = "met"
	missed      verdict = "MISSED"
	notMeasured verdict = "not measured"
)

// printf prints a paragraph.
func (r *report) printf(format string, args ...any) {
	if r.err == nil {
		_, r.err = fmt.Fprintf(r.out, format+"\n\n", args...)
	}
}

// table prints rows under a header, padded so that a terminal shows columns.
func (r *report) table(header []string, rows [][]string) {
	widths := make([]int, len(header))
	for _, row := range append([][]string{header}, rows...) {
		for i, cell := range row {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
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
	r.printf("%s", strings.Join(lines, "\n"))
}

func tableLine(cells []string, widths []int) string {
	padded := make([]string, len(cells))
	for i, cell := range cells {
		padded[i] = fmt.Sprintf("%-*s", widths[i], cell)
	}
	return "| " + strings.Join(padded, " | ") + " |"
}

func (r *report) target(goal, measured string, ok bool) {
	r.targets = append(r.targets, target{goal, measured, judge(ok)})
}

func judge(ok bool) verdict {
	if ok {
		return met
	}
	return missed
}

func (r *report) atLeast(what string, got, limit float64) {
	r.target(fmt.Sprintf("%s: at least %gx", what, limit), formatRatio(got), got >= limit)
}

func (r *report) atMost(what string, got, limit float64) {
	r.target(fmt.Sprintf("%s: at most %gx", what, limit), formatRatio(got), got <= limit)
}

// all is the target that each of total things passes.
func (r *report) all(goal string, passed, total int) {
	r.target(goal, fmt.Sprintf("%d of %d", passed, total), passed == total)
}

// unjudged is a target that this run cannot decide.
func (r *report) unjudged(goal, reason string) {
	r.targets = append(r.targets, target{goal, reason, notMeasured})
}

// printTargets prints the targets that were added since the last call.
func (r *report) printTargets() {
	r.targetTable(r.targets[r.printed:])
	r.printed = len(r.targets)
}

func (r *report) targetTable(targets []target) {
	var rows [][]string
	for _, t := range targets {
		rows = append(rows, []string{t.goal, t.measured, string(t.verdict)})
	}
	if len(rows) > 0 {
		r.table([]string{"target", "measured", "verdict"}, rows)
	}
}

func (r *report) summary() {
	by := map[verdict][]target{}
	for _, t := range r.targets {
		by[t.verdict] = append(by[t.verdict], t)
	}
	r.printf("## Summary")
	r.printf("Targets: %d met, %d missed, %d not measured.", len(by[met]), len(by[missed]), len(by[notMeasured]))
	r.targetTable(by[missed])
}

// megabyte is the unit of every size, and of the limit on memory.
const megabyte = 1e6

func formatBytes(n int64) string { return formatNumber(float64(n)/megabyte) + " MB" }

func formatRatio(x float64) string { return formatNumber(x) + "x" }

func formatTime(d time.Duration) string {
	switch {
	case d < time.Millisecond:
		return formatNumber(ratio(d, time.Microsecond)) + " µs"
	case d < time.Second:
		return formatNumber(ratio(d, time.Millisecond)) + " ms"
	default:
		return formatNumber(d.Seconds()) + " s"
	}
}

// formatNumber keeps about three digits, and never uses an exponent.
func formatNumber(x float64) string {
	decimals := 0
	for limit := 100.0; x < limit && decimals < 3; limit /= 10 {
		decimals++
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}

// formatAgainst gives a time, and its speed-up over the baseline's.
func formatAgainst(took, baseline time.Duration) string {
	return fmt.Sprintf("%s (%s)", formatTime(took), formatRatio(ratio(baseline, took)))
}

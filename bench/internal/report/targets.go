package report

import (
	"fmt"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
)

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

// Target records a goal, what was measured, and whether that meets it.
func (r *Report) Target(goal, measured string, ok bool) {
	r.targets = append(r.targets, target{goal, measured, judge(ok)})
}

// Verdict is "met" or "MISSED".
func Verdict(ok bool) string { return string(judge(ok)) }

func judge(ok bool) verdict {
	if ok {
		return met
	}
	return missed
}

// AtLeast is the target that a ratio reaches a limit.
func (r *Report) AtLeast(what string, got, limit float64) {
	r.Target(fmt.Sprintf("%s: at least %s", what, limitRatio(limit)), Ratio(got), got >= limit)
}

// AtMost is the target that a ratio stays within a limit.
func (r *Report) AtMost(what string, got, limit float64) {
	r.Target(fmt.Sprintf("%s: at most %s", what, limitRatio(limit)), Ratio(got), got <= limit)
}

// All is the target that each of total things passes.
func (r *Report) All(goal string, passed, total int) {
	r.Target(goal, fmt.Sprintf("%d of %d", passed, total), passed == total)
}

// Unjudged is a target that this run cannot decide.
func (r *Report) Unjudged(goal, reason string) {
	r.targets = append(r.targets, target{goal, reason, notMeasured})
}

// PrintTargets prints the targets that were added since the last call.
func (r *Report) PrintTargets() {
	r.targetTable(r.targets[r.printed:])
	r.printed = len(r.targets)
}

func (r *Report) targetTable(targets []target) {
	var rows [][]string
	for _, t := range targets {
		rows = append(rows, []string{t.goal, t.measured, string(t.verdict)})
	}
	if len(rows) > 0 {
		r.Table([]string{"target", "measured", "verdict"}, rows)
	}
}

// Summary counts the run's targets, and lists those that it missed.
func (r *Report) Summary() {
	by := map[verdict][]target{}
	for _, t := range r.targets {
		by[t.verdict] = append(by[t.verdict], t)
	}
	r.Printf("## Summary")
	r.printOverview()
	r.Printf("Targets: %d met, %d missed, %d not measured.", len(by[met]), len(by[missed]), len(by[notMeasured]))
	r.targetTable(by[missed])
}

// NoticeablySlower spells the limit of KeepsUp.
const NoticeablySlower = "1.25x go-sqlite3's time plus 30 µs"

// KeepsUp reports whether our time is not noticeably longer than go-sqlite3's.
func KeepsUp(ours, baseline time.Duration) bool {
	return clock.Ratio(ours-30*time.Microsecond, baseline) <= 1.25
}

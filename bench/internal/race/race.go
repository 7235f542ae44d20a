// Package race times one kind of search on several engines, each in its own SQL.
package race

import (
	"fmt"
	"runtime"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

// A Heat is one kind of search, with the arguments of each of its runs.
type Heat struct {
	Name string
	// Args starts with those of a run that is not timed, so that no engine pays for
	// preparing its statement.
	Args [][]any
	// Times has, by engine, the geometric mean of its first runs.
	Times map[string]time.Duration

	key answer.Key[int]
}

// NewHeat draws the arguments of so many timed runs.
func NewHeat(name string, runs int, draw func() []any) *Heat {
	h := &Heat{Name: name, Times: map[string]time.Duration{}, key: answer.Key[int]{}}
	for range 1 + runs {
		h.Args = append(h.Args, draw())
	}
	return h
}

// Run times an engine. The first one gives the right answers.
func (h *Heat) Run(engine string, q answer.Querier, text string) error {
	return h.Time(engine, func(run int, args []any) (time.Duration, error) {
		return clock.Statement(q, answer.Bind(text, args...), func(got answer.Answer) error { return h.key.Check(run, got) })
	})
}

// Time is Run for an engine that has no SQL.
func (h *Heat) Time(engine string, search func(run int, args []any) (time.Duration, error)) error {
	runtime.GC() // Another engine's garbage is no part of a search.
	times := make([]time.Duration, len(h.Args))
	for run, args := range h.Args {
		took, err := search(run, args)
		if err != nil {
			return fmt.Errorf("%s, %s: %w", engine, h.Name, err)
		}
		times[run] = took
	}
	h.Times[engine] = clock.GeometricMean(times[1:])
	return nil
}

// Lead is how many times as fast as a rival an engine is.
func (h *Heat) Lead(engine, rival string) float64 {
	return clock.Ratio(h.Times[rival], h.Times[engine])
}

// Mean is the geometric mean of an engine's times.
func Mean(heats []*Heat, engine string) time.Duration {
	times := make([]time.Duration, len(heats))
	for i, h := range heats {
		times[i] = h.Times[engine]
	}
	return clock.GeometricMean(times)
}

// Print gives each time with its speed-up over the first engine's.
func Print(r *report.Report, heats []*Heat, engines []string) {
	var rows [][]string
	for _, h := range heats {
		row := []string{h.Name, report.Time(h.Times[engines[0]])}
		for _, name := range engines[1:] {
			cell := ""
			if took, ran := h.Times[name]; ran {
				cell = report.Against(took, h.Times[engines[0]])
			}
			row = append(row, cell)
		}
		rows = append(rows, row)
	}
	r.Table(append([]string{"search"}, engines...), rows)
}

// JudgeAhead is the target that an engine is ahead of a rival in every heat.
func JudgeAhead(r *report.Report, goal string, heats []*Heat, engine, rival string) {
	ahead := 0
	for _, h := range heats {
		if h.Times[rival] == 0 {
			r.Unjudged(goal, rival+" did not run")
			return
		}
		if h.Lead(engine, rival) > 1 {
			ahead++
		}
	}
	r.All(goal, ahead, len(heats))
}

package documents

import (
	"fmt"
	"slices"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

// The speed-ups of a count, and the size of the index over that of the text.
const (
	meanSpeedUp  = 100
	goalSpeedUp  = 500
	leastSpeedUp = 20 // of each class
	mostMemory   = 2
)

const allClasses = "all"

func (run *collectionRun) mean(name, class string, f engine.Form) time.Duration {
	return clock.GeometricMean(run.times[cell{name, class, f}])
}

// lead is how many times as fast as the rival we are.
func (run *collectionRun) lead(rival, class string, f engine.Form) float64 {
	return clock.Ratio(run.mean(rival, class, f), run.mean(engine.OursName, class, f))
}

func (run *collectionRun) report(r *report.Report, engines []string) {
	r.Printf("%s documents, with %s of text.", report.Count(run.table.Rows), report.Bytes(run.textBytes))
	run.printEngines(r, engines)
	for _, f := range forms {
		run.printClasses(r, engines, f)
	}
	r.HeadlineOf("documents, "+run.table.Label, engine.OursName, engines, func(name string) time.Duration {
		return run.mean(name, allClasses, engine.Count)
	})
	run.judge(r)
	run.judgeAgainstFTS5(r, engines)
}

func (run *collectionRun) figure(name, class string, f engine.Form) string {
	return report.Against(run.mean(name, class, f), run.mean(engine.BaselineName, class, f))
}

func (run *collectionRun) printEngines(r *report.Report, engines []string) {
	var rows [][]string
	for _, name := range engines {
		costs := []string{"", ""}
		if size, ok := run.sizes[name]; ok {
			costs = report.Cost(size, run.builds[name])
		}
		rows = append(rows, append([]string{name, run.figure(name, allClasses, engine.Count), run.figure(name, allClasses, engine.First20)}, costs...))
	}
	r.Table([]string{run.table.Label, "count", "first 20", "size", "build"}, rows)
}

func (run *collectionRun) printClasses(r *report.Report, engines []string, f engine.Form) {
	var rows [][]string
	for _, class := range harness.Names(classes) {
		row := []string{class}
		for _, name := range engines {
			row = append(row, run.figure(name, class, f))
		}
		rows = append(rows, row)
	}
	r.Table(append([]string{f.String()}, engines...), rows)
}

// inEveryClass is the target that each class passes.
func (run *collectionRun) inEveryClass(r *report.Report, goal string, passes func(class string) bool) {
	failing := slices.DeleteFunc(harness.Names(classes), passes)
	r.All(run.table.Label+", "+goal, len(classes)-len(failing), len(classes))
}

func (run *collectionRun) judge(r *report.Report) {
	label := run.table.Label
	speedUp := run.lead(engine.BaselineName, allClasses, engine.Count)
	r.AtLeast(label+", count over the baseline", speedUp, meanSpeedUp)
	r.AtLeast("goal, "+label+", count over the baseline", speedUp, goalSpeedUp)
	run.inEveryClass(r, fmt.Sprintf("count: no class under %dx", leastSpeedUp), func(class string) bool {
		return run.lead(engine.BaselineName, class, engine.Count) >= leastSpeedUp
	})
	run.inEveryClass(r, "first 20: every class within "+report.NoticeablySlower, func(class string) bool {
		return report.KeepsUp(run.mean(engine.OursName, class, engine.First20), run.mean(engine.BaselineName, class, engine.First20))
	})
	r.AtMost(label+", memory over the size of the text", clock.Ratio(run.sizes[engine.OursName], run.textBytes), mostMemory)
}

func (run *collectionRun) judgeAgainstFTS5(r *report.Report, engines []string) {
	if !slices.Contains(engines, engine.FTS5.Name) {
		r.Unjudged(run.table.Label+", ahead of FTS5", "needs fts5")
		return
	}
	for _, f := range forms {
		r.AtLeast(fmt.Sprintf("%s, %s over FTS5", run.table.Label, f), run.lead(engine.FTS5.Name, allClasses, f), 1)
	}
	run.inEveryClass(r, "count: ahead of FTS5 in every class", func(class string) bool {
		return run.lead(engine.FTS5.Name, class, engine.Count) >= 1
	})
}

// Package open measures what a program waits for after a restart.
package open

import (
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
	"github.com/biscuitsql/biscuitsql/bench/internal/child"
	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/closing"
	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

var (
	scanTask = child.NewTask("first answer by a scan", func(s child.Search) (time.Duration, error) {
		return timeFirstAnswer(engine.BaselineDriver, s)
	})
	firstAnswerTask = child.NewTask("first answer", func(s child.Search) (time.Duration, error) {
		return timeFirstAnswer(engine.OursDriver, s)
	})
	readyTask = child.NewTask("ready", timeUntilReady)
)

// A start is one way for a process to begin, and the file that it begins on.
type start struct {
	task   child.Task[child.Search, time.Duration]
	search child.Search
}

// Run starts processes on a file of source lines, which is in the operating
// system's cache for both drivers.
func Run(w *harness.Bench, r *report.Report) (err error) {
	t, values, err := w.SearchTable(corpus.Lines, w.Rows)
	if err != nil {
		return err
	}
	plain, err := child.NewSearch(w.Workspace, t, values)
	if err != nil {
		return err
	}
	defer closing.Into(&err, plain)
	path, build, err := w.IndexOnce(t)
	if err != nil {
		return err
	}
	indexed := plain
	indexed.Path = path
	times, err := medianTimes(start{scanTask, plain}, start{firstAnswerTask, indexed}, start{readyTask, indexed})
	if err != nil {
		return err
	}
	printOpen(r, times[0], times[1], times[2], build)
	return nil
}

func printOpen(r *report.Report, scan, first, ready, build time.Duration) {
	r.Table([]string{"lines, from sql.Open in a new process", "time"}, [][]string{
		{"first answer, " + engine.BaselineName, report.Time(scan)},
		{"first answer, " + engine.OursName, report.Time(first)},
		{"index ready", report.Time(ready)},
		{"building the index, for comparison", report.Time(build)},
	})
	r.AtMost("first answer's time over a plain scan's", clock.Ratio(first, scan), 1.25)
	r.AtMost("time until ready over build time", clock.Ratio(ready, build), 0.1)
}

// medianTimes runs the starts by turns, and returns the median time of each.
func medianTimes(starts ...start) ([]time.Duration, error) {
	const rounds = 7
	times := make([][]time.Duration, len(starts))
	for range rounds {
		for i, s := range starts {
			took, err := s.task.Run(s.search)
			if err != nil {
				return nil, err
			}
			times[i] = append(times[i], took)
		}
	}
	medians := make([]time.Duration, len(starts))
	for i := range medians {
		medians[i] = clock.Median(times[i])
	}
	return medians, nil
}

func timeFirstAnswer(driverName string, s child.Search) (took time.Duration, err error) {
	began := time.Now()
	db, err := engine.OpenSQLite(driverName, s.Path)
	if err != nil {
		return 0, err
	}
	defer closing.Into(&err, db)
	err = answer.Expect(db, engine.CountPlain(s.Pattern), s.Want)
	return time.Since(began), err
}

func timeUntilReady(s child.Search) (took time.Duration, err error) {
	began := time.Now()
	db, err := engine.OpenSQLite(engine.OursDriver, s.Path)
	if err != nil {
		return 0, err
	}
	defer closing.Into(&err, db)
	if err := engine.AwaitReady(db); err != nil {
		return 0, err
	}
	took = time.Since(began)
	return took, answer.Expect(db, engine.CountIndexed(s.Pattern), s.Want)
}

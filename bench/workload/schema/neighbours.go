package schema

import (
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

// builds is how often the bitmap index is built each way. The median counts.
const builds = 3

const (
	createBitmap = "CREATE INDEX b ON t USING bitmap (note)"
	someNote     = "note 7"
)

// reportNeighbours builds a bitmap index on a table of source lines, alone and
// beside a biscuit index that is loaded.
func reportNeighbours(w *harness.Bench, r *report.Report) error {
	t, _, err := w.SearchTable(corpus.Lines, w.Rows)
	if err != nil {
		return err
	}
	var want answer.Answer
	err = w.WithEngine(engine.Baseline, t, func(e *engine.Engine) (err error) {
		want, err = answer.Ask(e.DB, answer.Bind("SELECT id FROM t WHERE note = ?", someNote))
		return err
	})
	if err != nil {
		return err
	}
	_, neighbour, err := w.IndexOnce(t)
	if err != nil {
		return err
	}
	alone, err := timeBitmap(w, engine.OursUnindexed, t, want)
	if err != nil {
		return err
	}
	beside, err := timeBitmap(w, engine.Ours, t, want)
	if err != nil {
		return err
	}
	r.Table([]string{"an index on " + report.Count(t.Rows) + " rows", "build"}, [][]string{
		{"bitmap, alone", report.Time(alone)},
		{"bitmap, beside a biscuit index", report.Time(beside)},
		{"that biscuit index", report.Time(neighbour)},
	})
	r.AtMost("a bitmap index beside a biscuit index, its time over one alone", clock.Ratio(beside, alone), 1.5)
	return nil
}

// timeBitmap gives each build a new copy of the file.
func timeBitmap(w *harness.Bench, p engine.Peer, t engine.Table, want answer.Answer) (time.Duration, error) {
	var times []time.Duration
	for range builds {
		err := w.WithEngine(p, t, func(e *engine.Engine) error {
			if err := engine.Warm(e.DB, t); err != nil {
				return err
			}
			took, err := engine.BuildOurs(e.DB, createBitmap)
			if err != nil {
				return err
			}
			times = append(times, took)
			return answer.Expect(e.DB, answer.Bind("SELECT id FROM t INDEXED BY b WHERE note = ?", someNote), want)
		})
		if err != nil {
			return 0, err
		}
	}
	return clock.Median(times), nil
}

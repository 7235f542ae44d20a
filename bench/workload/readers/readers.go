// Package readers searches source lines from two connections at once, and beside
// a writer.
//
// Every condition has the same patterns. Each gets a newly opened copy of the
// indexed file, so that every search is on its first run there.
package readers

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/closing"
	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

// rounds is how often one reader and two take turns, so that a change in the
// machine's speed falls on both.
const rounds = 2

type readersRun struct {
	w       *harness.Bench
	table   engine.Table
	values  []string
	queries map[engine.Form][]engine.Query
	key     answer.Key[engine.Query]
}

// timesByForm holds the time of every search of a condition.
type timesByForm map[engine.Form][]time.Duration

// Run compares two readers with one, and then a reader beside a writer.
func Run(w *harness.Bench, r *report.Report) error {
	run, err := newRun(w)
	if err != nil {
		return err
	}
	if _, _, err := w.IndexOnce(run.table); err != nil {
		return err
	}
	one, two := timesByForm{}, timesByForm{}
	for range rounds {
		if err := errors.Join(run.readEveryForm(1, one), run.readEveryForm(2, two)); err != nil {
			return err
		}
	}
	reportThroughput(r, one, two)
	return run.reportLatency(r, one[engine.Count])
}

// Prepare caches the table and the answers.
func Prepare(w *harness.Bench) error {
	_, err := newRun(w)
	return err
}

func newRun(w *harness.Bench) (*readersRun, error) {
	table, values, err := w.SearchTable(corpus.Lines, w.Rows)
	if err != nil {
		return nil, err
	}
	drawn, err := engine.DrawQueries(values, engine.Like, 3*w.Patterns)
	if err != nil {
		return nil, err
	}
	run := &readersRun{w: w, table: table, values: values, queries: map[engine.Form][]engine.Query{}}
	var distinct []engine.Query
	for _, q := range drawn {
		if !slices.Contains(distinct, q.Query) {
			distinct = append(distinct, q.Query)
			run.queries[q.Form] = append(run.queries[q.Form], q.Query)
		}
	}
	run.key, err = engine.Answers(w.Workspace, engine.Baseline, table, distinct, func(e *engine.Engine, q engine.Query) (answer.Answer, error) {
		return answer.Ask(e.DB, e.Search(q))
	})
	return run, err
}

// withConns opens a new copy of the indexed file, with n connections that have
// each read the table.
func (run *readersRun) withConns(n int, use func(engine.Dialect, engine.HeldConns) error) error {
	return run.w.WithEngine(engine.Ours, run.table, func(e *engine.Engine) (err error) {
		conns, err := engine.Hold(e.DB, n)
		if err != nil {
			return err
		}
		defer closing.Into(&err, conns)
		for _, conn := range conns {
			if err := engine.Warm(conn, run.table); err != nil {
				return err
			}
		}
		return use(e, conns)
	})
}

func (run *readersRun) readEveryForm(readers int, into timesByForm) error {
	return run.withConns(readers, func(d engine.Dialect, conns engine.HeldConns) error {
		for _, f := range engine.Forms {
			times, err := run.read(d, conns, run.queries[f])
			if err != nil {
				return err
			}
			into[f] = append(into[f], times...)
		}
		return nil
	})
}

// read returns the time of each query. The connections take the queries from one
// queue, so each runs once, beside its like.
func (run *readersRun) read(d engine.Dialect, conns engine.HeldConns, queries []engine.Query) ([]time.Duration, error) {
	queue := make(chan int, len(queries))
	for i := range queries {
		queue <- i
	}
	close(queue)
	times := make([]time.Duration, len(queries))
	failures := make([]error, len(queries))
	var wg sync.WaitGroup
	for _, conn := range conns {
		wg.Go(func() {
			for i := range queue {
				check := func(got answer.Answer) error { return got.Check(run.key[queries[i]]) }
				times[i], failures[i] = clock.Statement(conn, d.Search(queries[i]), check)
			}
		})
	}
	wg.Wait()
	return times, errors.Join(failures...)
}

// reportThroughput takes two readers to finish two searches in the time of one
// of theirs. A wait for the other reader is part of that time.
func reportThroughput(r *report.Report, one, two timesByForm) {
	var rows [][]string
	for _, f := range engine.Forms {
		alone, together := clock.GeometricMean(one[f]), clock.GeometricMean(two[f])
		gain := 2 * clock.Ratio(alone, together)
		rows = append(rows, []string{f.String(), report.Time(alone), report.Time(together), report.Ratio(gain)})
		r.AtLeast(fmt.Sprintf("%s, two readers over one", f), gain, 1.7)
	}
	r.Printf("Times are geometric means over patterns. A large search has both cores already, and gains least.")
	r.Table([]string{"a search of lines", "one reader", "two readers", "two readers' throughput over one's"}, rows)
}

package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"sync"
	"time"
)

// writeInterval paces the steady writer at 200 commits a second.
const writeInterval = 5 * time.Millisecond

// A probe is a search and its right answer.
type probe struct {
	statement
	want answer
}

type readersRun struct {
	window time.Duration
	values []string
	probes map[form][]probe
}

// readersSuite searches source lines from several connections at once.
func readersSuite(w *workspace, r *report) error {
	values, err := w.values(linesCorpus, w.rows)
	if err != nil {
		return err
	}
	queries, err := drawQueries(values, likeOperator, w.fewPatterns())
	if err != nil {
		return err
	}
	t := searchTable(linesCorpus.name, values)
	run := &readersRun{window: w.window, values: slices.Clone(values), probes: map[form][]probe{}}
	if err := w.withEngine(baselinePeer, t, func(e *engine) error { return run.learn(e, queries) }); err != nil {
		return err
	}
	return w.withEngine(oursPeer, t, func(e *engine) (err error) {
		conns, err := hold(e.db, 2)
		if err != nil {
			return err
		}
		defer closeInto(&err, conns)
		if err := run.reportThroughput(r, conns); err != nil {
			return err
		}
		return run.reportLatency(r, conns[0], conns[1])
	})
}

func (run *readersRun) learn(baseline *engine, queries []classedQuery) error {
	for _, q := range queries {
		s := baseline.search(q.query)
		want, err := ask(baseline.db, s)
		if err != nil {
			return err
		}
		run.probes[q.form] = append(run.probes[q.form], probe{s, want})
	}
	return nil
}

// read goes through the probes for at least d, and returns each search's time.
// It ends on a whole pass, so that the mix is always the same.
func read(conn heldConn, probes []probe, d time.Duration) ([]time.Duration, error) {
	var times []time.Duration
	for began := time.Now(); len(times) == 0 || time.Since(began) < d; {
		for _, p := range probes {
			took, err := timeOnce(conn, p.statement, func(got answer) error { return got.check(p.want) })
			if err != nil {
				return nil, err
			}
			times = append(times, took)
		}
	}
	return times, nil
}

// interval returns the time from one answer to the next, over all conns together.
func interval(conns heldConns, p probe, d time.Duration) (time.Duration, error) {
	rates, errs := make([]float64, len(conns)), make([]error, len(conns))
	var wg sync.WaitGroup
	for i, conn := range conns {
		wg.Go(func() {
			began := time.Now()
			times, err := read(conn, []probe{p}, d)
			rates[i], errs[i] = float64(len(times))/float64(time.Since(began)), err
		})
	}
	wg.Wait()
	var total float64
	for _, rate := range rates {
		total += rate
	}
	return time.Duration(1 / total), errors.Join(errs...)
}

// byTurns returns the median interval of one reader and of two. They take turns,
// so that a change in the machine's speed falls on both.
func byTurns(conns heldConns, p probe, d time.Duration) (one, two time.Duration, err error) {
	const rounds = 7
	var intervals [2][]time.Duration
	for turn := range 2 * rounds {
		took, err := interval(conns[:1+turn%2], p, d/rounds)
		if err != nil {
			return 0, 0, err
		}
		intervals[turn%2] = append(intervals[turn%2], took)
	}
	return median(intervals[0]), median(intervals[1]), nil
}

func (run *readersRun) reportThroughput(r *report, conns heldConns) (err error) {
	var rows [][]string
	for _, f := range forms {
		probes := run.probes[f]
		ones, twos, least := make([]time.Duration, len(probes)), make([]time.Duration, len(probes)), math.Inf(1)
		for i, p := range probes {
			if ones[i], twos[i], err = byTurns(conns, p, 3*run.window/time.Duration(len(probes))); err != nil {
				return err
			}
			least = min(least, ratio(ones[i], twos[i]))
		}
		one, two := geometricMean(ones), geometricMean(twos)
		rows = append(rows, []string{f.String(), formatNumber(1 / one.Seconds()), formatNumber(1 / two.Seconds()), formatRatio(least)})
		r.atLeast(fmt.Sprintf("%s, two readers over one", f), ratio(one, two), 1.7)
	}
	r.printf("Rates are geometric means over patterns. A large search has both cores already, and gains least.")
	r.table([]string{"lines, searches a second", "one reader", "two readers", "least gain of a pattern"}, rows)
	return nil
}

func (run *readersRun) reportLatency(r *report, reader, writer heldConn) error {
	probes := run.probes[countForm]
	alone, err := read(reader, probes, run.window)
	if err != nil {
		return err
	}
	var (
		commits  int
		writeErr error
		wg       sync.WaitGroup
	)
	stop := make(chan struct{})
	wg.Go(func() { commits, writeErr = run.writeUntil(stop, writer) })
	beside, err := read(reader, probes, 2*run.window)
	close(stop)
	wg.Wait()
	if err := errors.Join(err, writeErr); err != nil {
		return err
	}
	r.table([]string{"count", "searches", "commits", "median", "99th percentile", "slowest"},
		[][]string{latencyRow("alone", alone, 0), latencyRow("beside a writer", beside, commits)})
	return nil
}

func latencyRow(name string, times []time.Duration, commits int) []string {
	return []string{name, strconv.Itoa(len(times)), strconv.Itoa(commits),
		formatTime(median(times)), formatTime(percentile(times, 99)), formatTime(slices.Max(times))}
}

// writeUntil exchanges the text of two rows in each commit. The index has real
// changes to follow, yet every count stays the same in every snapshot, so the
// reader can still check its answers.
func (run *readersRun) writeUntil(stop <-chan struct{}, conn heldConn) (commits int, err error) {
	const exchange = "UPDATE t SET s = iif(id = ?1, ?2, ?4) WHERE id IN (?1, ?3)"
	rng := seeded("writer")
	ticker := time.NewTicker(writeInterval)
	defer ticker.Stop()
	for {
		a, b := rng.IntN(len(run.values)), rng.IntN(len(run.values))
		run.values[a], run.values[b] = run.values[b], run.values[a]
		if _, err := conn.ExecContext(context.Background(), exchange, a+1, run.values[a], b+1, run.values[b]); err != nil {
			return commits, err
		}
		commits++
		select {
		case <-stop:
			return commits, nil
		case <-ticker.C:
		}
	}
}

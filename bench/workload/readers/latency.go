package readers

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

// writeInterval paces the steady writer at 200 commits a second.
const writeInterval = 5 * time.Millisecond

func (run *readersRun) reportLatency(r *report.Report, alone []time.Duration) error {
	var beside []time.Duration
	commits := 0
	for range rounds {
		err := run.withConns(2, func(d engine.Dialect, conns engine.HeldConns) error {
			times, n, err := run.readBesideWriter(d, conns[0], conns[1])
			beside = append(beside, times...)
			commits += n
			return err
		})
		if err != nil {
			return err
		}
	}
	r.Table([]string{"count", "searches", "commits", "median", "99th percentile", "slowest"},
		[][]string{latencyRow("alone", alone, 0), latencyRow("beside a writer", beside, commits)})
	return nil
}

func (run *readersRun) readBesideWriter(d engine.Dialect, reader, writer engine.HeldConn) (times []time.Duration, commits int, err error) {
	var (
		writeErr error
		wg       sync.WaitGroup
	)
	values, stop := slices.Clone(run.values), make(chan struct{})
	wg.Go(func() { commits, writeErr = writeUntil(stop, writer, values) })
	times, err = run.read(d, engine.HeldConns{reader}, run.queries[engine.Count])
	close(stop)
	wg.Wait()
	return times, commits, errors.Join(err, writeErr)
}

func latencyRow(name string, times []time.Duration, commits int) []string {
	return []string{name, strconv.Itoa(len(times)), strconv.Itoa(commits),
		report.Time(clock.Median(times)), report.Time(clock.Percentile(times, 99)), report.Time(slices.Max(times))}
}

// writeUntil exchanges the text of two rows in each commit. The index has real
// changes to follow, yet every count stays the same in every snapshot, so the
// reader can still check its answers.
func writeUntil(stop <-chan struct{}, conn engine.HeldConn, values []string) (commits int, err error) {
	const exchange = "UPDATE t SET s = iif(id = ?1, ?2, ?4) WHERE id IN (?1, ?3)"
	rng := corpus.Seeded("writer")
	ticker := time.NewTicker(writeInterval)
	defer ticker.Stop()
	for {
		a, b := rng.IntN(len(values)), rng.IntN(len(values))
		values[a], values[b] = values[b], values[a]
		if _, err := conn.ExecContext(context.Background(), exchange, a+1, values[a], b+1, values[b]); err != nil {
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

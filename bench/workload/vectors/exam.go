package vectors

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
	"github.com/biscuitsql/biscuitsql/bench/internal/cache"
	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
	"github.com/biscuitsql/biscuitsql/internal/parallel"
)

const (
	ten            = 10
	requiredRecall = 0.95
	// tolerance covers the peers' sums in float32.
	tolerance = 1e-5
)

// A result is one search's rows, with the nearest first.
type result struct {
	Took      time.Duration
	Rows      []int64
	Distances []float64 // nil if the engine gives none
}

// A searcher is an engine at one effort.
type searcher func(queries [][]float32) ([]result, error)

// An exam measures searches for the k nearest rows that pass a filter.
//
// Every searcher's recall is judged on the same queries, so that a curve is smooth.
// Those are not timed, since a query is timed only on an engine's first sight of it.
type exam struct {
	*dataset
	filter
	k      int // or fewer, if fewer rows pass
	judged [][]float32
	// reach is the distance of each judged query's k-th nearest row.
	reach []float64
}

// mostJudged queries are never timed.
const mostJudged = 1000

func newExam(w *harness.Bench, d *dataset, f filter, k, judged int) (*exam, error) {
	var passing [][]float32
	for row, v := range d.rows {
		if f.passes(row) {
			passing = append(passing, v)
		}
	}
	e := &exam{dataset: d, filter: f, k: min(k, len(passing)), judged: d.queries[:fewer(w, judged)]}
	name := "reach-" + cache.Digest(fmt.Sprint(d.name, f.name, e.k, len(e.judged), len(passing), passing[0], passing[len(passing)-1], e.judged[0]))
	var err error
	e.reach, err = cache.Value(w.Cache(), name, func() ([]float64, error) {
		w.Logf("%s, %s: answering %d queries", d.name, f.name, len(e.judged))
		reach := make([]float64, len(e.judged))
		return reach, parallel.Do(context.Background(), runtime.GOMAXPROCS(0), len(reach), func(_, i int) {
			reach[i] = e.reachOf(e.judged[i], passing)
		})
	})
	return e, err
}

// fewer shortens a trial run's list of queries.
func fewer(w *harness.Bench, queries int) int {
	if isTrial(w) {
		return min(queries, 5)
	}
	return queries
}

func (e *exam) reachOf(query []float32, rows [][]float32) float64 {
	nearest := slices.Repeat([]float64{math.Inf(1)}, e.k)
	for _, v := range rows {
		if d := e.distanceWithin(query, v, nearest[e.k-1]); d < nearest[e.k-1] {
			at, _ := slices.BinarySearch(nearest, d)
			nearest = slices.Insert(nearest[:e.k-1], at, d)
		}
	}
	return nearest[e.k-1]
}

// distanceWithin shares no code with any engine. It may give infinity past the limit.
func (d *dataset) distanceWithin(a, b []float32, limit float64) float64 {
	var sum, aa, bb float64
	b = b[:len(a)]
	if d.cosine {
		for i := range a {
			x, y := float64(a[i]), float64(b[i])
			sum, aa, bb = sum+x*y, aa+x*x, bb+y*y
		}
		return 1 - sum/math.Sqrt(aa*bb)
	}
	for i := range a {
		apart := float64(a[i]) - float64(b[i])
		if sum += apart * apart; sum > limit*limit {
			return math.Inf(1)
		}
	}
	return math.Sqrt(sum)
}

// A point is what a searcher gave.
type point struct {
	effort string
	recall float64
	time   time.Duration // the geometric mean
}

func (p point) rate() float64 { return 1 / p.time.Seconds() }

// measure times the fresh queries, and then judges recall.
func (e *exam) measure(effort string, search searcher, fresh [][]float32) (p point, err error) {
	timed, err := search(fresh)
	if err != nil {
		return p, err
	}
	p = point{effort: effort}
	if p.time, err = e.timeOf(fresh, timed); err != nil {
		return p, err
	}
	p.recall, err = e.recallOf(search)
	return p, err
}

func (e *exam) timeOf(queries [][]float32, results []result) (time.Duration, error) {
	times := make([]time.Duration, len(results))
	for i, r := range results {
		if _, err := e.check(queries[i], r); err != nil {
			return 0, err
		}
		times[i] = r.Took
	}
	return clock.GeometricMean(times), nil
}

// recallOf counts a row that ties with the k-th as found.
func (e *exam) recallOf(search searcher) (float64, error) {
	results, err := search(e.judged)
	if err != nil {
		return 0, err
	}
	found := 0
	for i, r := range results {
		distances, err := e.check(e.judged[i], r)
		if err != nil {
			return 0, err
		}
		near, _ := slices.BinarySearch(slices.Sorted(slices.Values(distances)), math.Nextafter(e.reach[i], math.Inf(1)))
		found += near
	}
	return float64(found) / float64(e.k*len(results)), nil
}

// check insists on k different rows that pass, in order and with their true distances,
// which it returns.
func (e *exam) check(query []float32, r result) (distances []float64, err error) {
	if different := len(slices.Compact(slices.Sorted(slices.Values(r.Rows)))); different != e.k || len(r.Rows) != e.k {
		return nil, fmt.Errorf("%w: %d rows of which %d differ, want %d", answer.ErrWrong, len(r.Rows), different, e.k)
	}
	for i, row := range r.Rows {
		if row < 0 || row >= int64(len(e.rows)) || !e.passes(int(row)) {
			return nil, fmt.Errorf("%w: row %d does not pass %q", answer.ErrWrong, row, e.where)
		}
		d := e.distanceWithin(query, e.rows[row], math.Inf(1))
		slack := tolerance * (1 + d)
		switch {
		case i > 0 && d < distances[i-1]-slack:
			return nil, fmt.Errorf("%w: row %d is out of order", answer.ErrWrong, row)
		case r.Distances != nil && math.Abs(r.Distances[i]-d) > slack:
			return nil, fmt.Errorf("%w: row %d has the distance %g, want %g", answer.ErrWrong, row, r.Distances[i], d)
		}
		distances = append(distances, d)
	}
	return distances, nil
}

// A supply hands one engine queries that it has not seen.
type supply struct {
	w    *harness.Bench
	left [][]float32
}

func (d *dataset) supply(w *harness.Bench) *supply { return &supply{w, d.queries[mostJudged:]} }

func (s *supply) take(n int) (queries [][]float32) {
	n = fewer(s.w, n)
	queries, s.left = s.left[:n], s.left[n:]
	return queries
}

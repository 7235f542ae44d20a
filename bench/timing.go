package main

import (
	"fmt"
	"math"
	"slices"
	"time"
)

// timeOnce runs s, and passes its answer to check once the clock has stopped.
func timeOnce(q querier, s statement, check func(answer) error) (time.Duration, error) {
	began := time.Now()
	got, err := ask(q, s)
	took := time.Since(began)
	if err == nil {
		err = check(got)
	}
	if err != nil {
		return 0, fmt.Errorf("%s: %w", s, err)
	}
	return took, nil
}

// firstRuns holds the time of each statement that one engine has run. Only a
// first run counts, as only that is what a user waits for: a second finds its
// data in the processor's caches, which halves the time of an index's search and
// does little for a scan.
type firstRuns map[string]time.Duration

// time returns the time of the first run of s, and runs s only if this is it.
func (f firstRuns) time(q querier, s statement, check func(answer) error) (time.Duration, error) {
	name := s.String()
	if took, ok := f[name]; ok {
		return took, nil
	}
	took, err := timeOnce(q, s, check)
	if err == nil {
		f[name] = took
	}
	return took, err
}

func timed(work func() error) (time.Duration, error) {
	began := time.Now()
	err := work()
	return time.Since(began), err
}

func median(times []time.Duration) time.Duration { return percentile(times, 50) }

// percentile returns the least time that p percent of times do not exceed.
func percentile(times []time.Duration, p int) time.Duration {
	rank := (len(times)*p + 99) / 100
	return slices.Sorted(slices.Values(times))[rank-1]
}

func geometricMean(times []time.Duration) time.Duration {
	var sum float64
	for _, t := range times {
		sum += math.Log(float64(t))
	}
	return time.Duration(math.Round(math.Exp(sum / float64(len(times)))))
}

func ratio[T ~int | ~int64](a, b T) float64 { return float64(a) / float64(b) }

package main

import (
	"fmt"
	"math"
	"slices"
	"time"
)

// Only fast statements are repeated: they are the noisy ones, and repeating a
// scan would multiply the length of a run.
const (
	repeatBudget = 15 * time.Millisecond
	maxRepeats   = 9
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

// timeStatement returns the median time of s, and checks each of its answers.
func timeStatement(q querier, s statement, check func(answer) error) (time.Duration, error) {
	var times []time.Duration
	for spent := time.Duration(0); spent < repeatBudget && len(times) < maxRepeats; {
		took, err := timeOnce(q, s, check)
		if err != nil {
			return 0, err
		}
		times = append(times, took)
		spent += took
	}
	return median(times), nil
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

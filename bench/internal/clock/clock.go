// Package clock times statements, on their first run and alike for every engine,
// and sums the times up.
package clock

import (
	"fmt"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
)

// Statement runs s, and passes its answer to check once the clock has stopped.
func Statement(q answer.Querier, s answer.Statement, check func(answer.Answer) error) (time.Duration, error) {
	began := time.Now()
	got, err := answer.Ask(q, s)
	took := time.Since(began)
	if err == nil {
		err = check(got)
	}
	if err != nil {
		return 0, fmt.Errorf("%s: %w", s, err)
	}
	return took, nil
}

// FirstRuns holds the time of each statement that one engine has run. Only a
// first run counts, as only that is what a user waits for: a second finds its
// data in the processor's caches, which halves the time of an index's search and
// does little for a scan.
type FirstRuns map[string]time.Duration

// Time returns the time of the first run of s, and runs s only if this is it.
func (f FirstRuns) Time(q answer.Querier, s answer.Statement, check func(answer.Answer) error) (time.Duration, error) {
	name := s.String()
	if took, ok := f[name]; ok {
		return took, nil
	}
	took, err := Statement(q, s, check)
	if err == nil {
		f[name] = took
	}
	return took, err
}

// Work returns how long work took.
func Work(work func() error) (time.Duration, error) {
	began := time.Now()
	err := work()
	return time.Since(began), err
}

package codes

import (
	"context"
	"runtime"

	"github.com/biscuitsql/biscuitsql/internal/parallel"
)

// Crew is a state for each processor.
type Crew[T any] []*T

// NewCrew returns a crew of zero states.
func NewCrew[T any]() Crew[T] {
	crew := make(Crew[T], runtime.GOMAXPROCS(0))
	for i := range crew {
		crew[i] = new(T)
	}
	return crew
}

// Each calls work for every number below n, on all processors, until ctx is done.
func (crew Crew[T]) Each(ctx context.Context, n int, work func(state *T, i int)) error {
	return parallel.Do(ctx, len(crew), n, func(worker, i int) { work(crew[worker], i) })
}

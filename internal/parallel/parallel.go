// Package parallel shares numbered tasks among goroutines.
package parallel

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
)

// Do runs tasks 0 to n-1 on the given number of workers, of which the caller
// is worker 0. It starts no further task once ctx is done, and then returns
// ctx's error. A task that panics has the same effect, and its panic is the
// error: on another goroutine nobody else could recover it.
func Do(ctx context.Context, workers, n int, task func(worker, i int)) error {
	var next atomic.Int64
	var panicked atomic.Pointer[error]
	work := func(worker int) {
		defer func() {
			if cause := recover(); cause != nil {
				err := fmt.Errorf("biscuit: internal error: %v", cause)
				panicked.Store(&err)
				next.Store(int64(n))
			}
		}()
		for i := int(next.Add(1)) - 1; i < n && ctx.Err() == nil; i = int(next.Add(1)) - 1 {
			task(worker, i)
		}
	}
	var others sync.WaitGroup
	for worker := 1; worker < min(workers, n); worker++ {
		others.Go(func() { work(worker) })
	}
	work(0)
	others.Wait()
	if err := panicked.Load(); err != nil {
		return *err
	}
	return ctx.Err()
}

package visibility

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"
)

// shared is what all of a process's connections share of one indexed table.
// Versions vouch for themselves, so sharing too widely costs only time.
type shared struct {
	file file
	id   string                  // of the table
	head atomic.Pointer[Version] // the latest committed version that anyone has seen

	// loading has room for the one who may load or build. Others who cannot go on
	// without it count themselves in waiting.
	loading chan struct{}
	waiting atomic.Int32

	rows     atomic.Int64 // of the table when it was last known, or -1
	timedOut atomic.Pointer[timeout]
	unsaved  atomic.Bool // the file has no checkpoint that can be loaded
	written  atomic.Bool // the application has written to the database
	alone    atomic.Bool // the background cannot read the file
	failure  atomic.Pointer[failure]
	searches sync.Map // an *atomic.Int64 for each index name

	ctx     context.Context
	stop    context.CancelFunc
	workers sync.WaitGroup

	mu     sync.Mutex
	wanted *Options // set when there is work for the background
	job    *job     // set while it works
	burst  burst

	readers int // guarded by registry.mu
}

// failure keeps statements from trying again and again what has just failed.
type failure struct {
	err      error
	identity int64
	limit    int
	until    time.Time
}

func (r *Reader) fail(err error) {
	pause := time.Second
	if errors.Is(err, ErrOverLimit) {
		pause = time.Minute
		if !r.conn.IsWriting() {
			r.shared.head.Store(nil)
		}
	}
	r.shared.failure.Store(&failure{err, r.table.Identity, r.options.MemoryLimit, time.Now().Add(pause)})
}

// Failure returns why the indexes last failed to load, if that still stands.
func (r *Reader) Failure() error {
	if r.conn.HasAuthorizer() {
		return errAuthorizer
	}
	f := r.shared.failure.Load()
	if f == nil || f.identity != r.table.Identity || f.limit != r.options.MemoryLimit {
		return nil
	}
	return f.err
}

func (r *Reader) isPaused() bool {
	f := r.shared.failure.Load()
	return f != nil && r.Failure() != nil && time.Now().Before(f.until)
}

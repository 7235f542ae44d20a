package visibility

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/biscuitsql/biscuitsql/catalog"
)

func (r *Reader) hasBackground() bool { return r.mayOpen() && !r.shared.alone.Load() }

func (r *Reader) mayOpen() bool { return r.options.Open != nil && r.shared.file.info != nil }

// wake has the background bring the shared version up to date and compact it.
func (r *Reader) wake() {
	if r.mayOpen() && !r.background && !r.isPaused() {
		r.shared.wake(r.options)
	}
}

func (s *shared) wake(options Options) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.wanted = &options; s.job == nil && s.ctx.Err() == nil {
		ctx, cancel := context.WithCancel(s.ctx)
		j := &job{cancel, make(chan struct{})}
		s.job = j
		s.workers.Go(func() {
			defer close(j.ended)
			defer cancel()
			s.work(ctx)
		})
	}
}

// job is one run of the background.
type job struct {
	cancel context.CancelFunc
	ended  chan struct{}
}

// Interrupt stops the background, and waits until it has let go of the file. The
// next statement that needs it starts it again.
func (r *Reader) Interrupt() {
	s := r.shared
	s.mu.Lock()
	s.burst.stop()
	j := s.job
	s.mu.Unlock()
	if j != nil {
		j.cancel()
		<-j.ended
	}
}

// Loading returns nil if the background can bring nothing, or else a function with
// which any goroutine can wait for its version. That is nil if stop comes first.
func (r *Reader) Loading(_ []*catalog.Index) func(stop <-chan struct{}) *Version {
	s, identity := r.shared, r.table.Identity
	j := s.currentJob()
	if !r.canRead() || j == nil && (!r.hasBackground() || r.isPaused()) {
		return nil
	}
	return func(stop <-chan struct{}) *Version {
		if j != nil { // Or it has just ended.
			select {
			case <-j.ended:
			case <-stop:
				return nil
			}
		}
		if v := s.head.Load(); v.has(identity) {
			return v
		}
		return nil
	}
}

func (s *shared) currentJob() *job {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.job
}

// takeWork ends the job if it returns nil.
func (s *shared) takeWork(ctx context.Context) *Options {
	s.mu.Lock()
	defer s.mu.Unlock()
	options := s.wanted
	if s.wanted = nil; options == nil || ctx.Err() != nil {
		s.job = nil
		return nil
	}
	return options
}

// rest spaces out rounds, for the sake of a reader whom none can help.
const rest = 2 * time.Millisecond

func (s *shared) work(ctx context.Context) {
	for options := s.takeWork(ctx); options != nil; options = s.takeWork(ctx) {
		s.round(ctx, *options)
		select {
		case <-ctx.Done():
		case <-time.After(rest):
		}
	}
}

// round uses a connection of its own, and only while it reads: an idle one
// would keep the application from changing the journal mode.
func (s *shared) round(ctx context.Context, options Options) {
	r, err := s.connect(options)
	s.alone.Store(err != nil && !isPassing(err))
	if r == nil {
		return
	}
	closeConn := sync.OnceFunc(func() { _ = r.conn.Close() })
	defer closeConn()
	defer func() {
		if cause := recover(); cause != nil {
			s.failure.Store(&failure{fmt.Errorf("internal error: %v", cause), r.table.Identity, options.MemoryLimit, time.Now().Add(time.Minute)})
		}
	}()
	if _, err := r.refresh(ctx); err == nil {
		closeConn()
		_ = r.compact(ctx) // It fails only when stopped.
	}
}

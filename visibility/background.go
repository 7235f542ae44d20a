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

// request is work for the background.
type request struct {
	options Options
	indexes map[int64]bool // the IDs of those to load, beside those that are loaded
}

// wake has the background bring the shared version up to date, load the indexes into
// it, and compact it.
func (r *Reader) wake(indexes []*catalog.Index) {
	if r.mayOpen() && !r.background {
		r.shared.wake(r.options, indexes)
	}
}

func (s *shared) wake(options Options, indexes []*catalog.Index) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.wanted == nil {
		s.wanted = &request{indexes: map[int64]bool{}}
	}
	s.wanted.options = options
	for _, index := range indexes {
		s.wanted.indexes[index.ID] = true
	}
	if s.job != nil || s.ctx.Err() != nil {
		return
	}
	ctx, cancel := context.WithCancel(s.ctx)
	j := &job{cancel, make(chan struct{})}
	s.job = j
	s.workers.Go(func() {
		defer close(j.ended)
		defer cancel()
		s.work(ctx)
	})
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
func (r *Reader) Loading(indexes []*catalog.Index) func(stop <-chan struct{}) *Version {
	s, identity, wanted := r.shared, r.table.Identity, r.columnsOf(indexes...)
	j := s.currentJob()
	mayArrive := j != nil || r.hasBackground()
	if !mayArrive || !r.canRead() || r.isPaused(indexes...) {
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
		if v := s.head.Load(); v.serves(identity, wanted) {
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
func (s *shared) takeWork(ctx context.Context) *request {
	s.mu.Lock()
	defer s.mu.Unlock()
	wanted := s.wanted
	s.wanted = nil
	if wanted == nil || ctx.Err() != nil {
		s.job = nil
		return nil
	}
	return wanted
}

// rest spaces out rounds, for the sake of a reader whom none can help.
const rest = 2 * time.Millisecond

func (s *shared) work(ctx context.Context) {
	for wanted := s.takeWork(ctx); wanted != nil; wanted = s.takeWork(ctx) {
		s.round(ctx, wanted)
		select {
		case <-ctx.Done():
		case <-time.After(rest):
		}
	}
}

// round uses a connection of its own, and only while it reads: an idle one
// would keep the application from changing the journal mode.
func (s *shared) round(ctx context.Context, wanted *request) {
	r, err := s.connect(wanted.options)
	s.alone.Store(err != nil && !isTransient(err))
	if r == nil {
		return
	}
	closeConn := sync.OnceFunc(func() { _ = r.conn.Close() })
	defer closeConn()
	head := s.head.Load()
	isWanted := func(c *catalog.Column) bool { return wanted.indexes[c.Index.ID] || head.hasLoaded(c) }
	indexes := r.unpaused(r.allColumns().where(isWanted).indexes())
	if len(indexes) == 0 {
		return
	}
	defer func() {
		if cause := recover(); cause != nil {
			r.fail(indexes, fmt.Errorf("internal error: %v", cause), longPause)
		}
	}()
	if _, err := r.refreshHealthy(ctx, indexes); err == nil {
		closeConn()
		r.compact(ctx)
	}
}

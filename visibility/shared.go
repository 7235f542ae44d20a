package visibility

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
)

// shared is what all of a process's connections share of one indexed table.
// Versions vouch for themselves, so sharing too widely costs only time.
type shared struct {
	place place
	head  atomic.Pointer[Version] // the latest committed version that anyone has seen

	// loading has room for the one who may load or build. Others who cannot go on
	// without it count themselves in waiting.
	loading chan struct{}
	waiting atomic.Int32

	unsaved  atomic.Bool // the file has no checkpoint that can be loaded
	written  atomic.Bool // the application has written to the database
	alone    atomic.Bool // the background's connection could not be opened
	failure  atomic.Pointer[failure]
	searches sync.Map // an *atomic.Int64 for each index name

	ctx     context.Context
	stop    context.CancelFunc
	workers sync.WaitGroup

	mu      sync.Mutex
	wanted  *Options // set when there is work for the background
	working bool
	burst   burst

	readers int // guarded by registry.mu
}

type place struct{ file, id string }

var registry = struct {
	mu     sync.Mutex
	tables map[place]*shared
}{tables: map[place]*shared{}}

func acquire(at place) *shared {
	registry.mu.Lock()
	defer registry.mu.Unlock()
	s := registry.tables[at]
	if s == nil {
		s = &shared{place: at, loading: make(chan struct{}, 1)}
		s.ctx, s.stop = context.WithCancel(context.Background())
		registry.tables[at] = s
	}
	s.readers++
	return s
}

func (s *shared) release() {
	registry.mu.Lock()
	s.readers--
	last := s.readers == 0
	if last {
		delete(registry.tables, s.place)
	}
	registry.mu.Unlock()
	if last {
		s.mu.Lock()
		s.stop()
		s.burst.stop()
		s.mu.Unlock()
		s.workers.Wait()
		s.head.Store(nil)
	}
}

func (s *shared) hasOneReader() bool {
	registry.mu.Lock()
	defer registry.mu.Unlock()
	return s.readers == 1
}

// othersMemory returns what the file's other tables hold.
func (s *shared) othersMemory() int {
	registry.mu.Lock()
	defer registry.mu.Unlock()
	bytes := 0
	for at, other := range registry.tables {
		if at.file == s.place.file && at.file != "" && other != s {
			bytes += other.head.Load().Memory()
		}
	}
	return bytes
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

func (r *Reader) hasBackground() bool { return r.options.Open != nil && !r.shared.alone.Load() }

// wake has the background bring the shared version up to date and compact it.
func (r *Reader) wake() {
	if r.options.Open != nil && !r.background && !r.isPaused() {
		r.shared.wake(r.options)
	}
}

func (s *shared) wake(options Options) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.wanted = &options; !s.working && s.ctx.Err() == nil {
		s.working = true
		s.workers.Go(s.work)
	}
}

func (s *shared) isWorking() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.working
}

func (s *shared) takeWork() *Options {
	s.mu.Lock()
	defer s.mu.Unlock()
	options := s.wanted
	s.wanted, s.working = nil, options != nil
	return options
}

// rest spaces out rounds, for the sake of a reader whom none can help.
const rest = 2 * time.Millisecond

func (s *shared) work() {
	for options := s.takeWork(); options != nil && s.ctx.Err() == nil; options = s.takeWork() {
		s.round(*options)
		select {
		case <-s.ctx.Done():
		case <-time.After(rest):
		}
	}
}

// round uses a connection of its own, and only while it reads: an idle one
// would keep the application from changing the journal mode.
func (s *shared) round(options Options) {
	conn, err := options.Open()
	if s.alone.Store(err != nil && !isPassing(err)); err != nil {
		return
	}
	closeConn := sync.OnceFunc(func() { _ = conn.Close() })
	defer closeConn()
	indexes, err := catalog.Load(conn, "main")
	if err != nil || !canRead(indexes.ByID(s.place.id)) {
		return
	}
	r := &Reader{conn: conn, table: indexes.ByID(s.place.id), shared: s, options: options, background: true}
	defer func() {
		if cause := recover(); cause != nil {
			s.failure.Store(&failure{fmt.Errorf("internal error: %v", cause), r.table.Identity, options.MemoryLimit, time.Now().Add(time.Minute)})
		}
	}()
	if _, err := r.refresh(s.ctx); err == nil {
		closeConn()
		_ = r.compact(s.ctx) // It fails only when stopped.
	}
}

func canRead(t *catalog.Table) bool { return t != nil && !t.Untracked && t.Unusable == "" }

// Options are a connection's settings for one database.
type Options struct {
	// File is the database's path, or empty for one in memory.
	File string
	// MemoryLimit is in bytes, for all indexes of the file. Zero is no limit.
	MemoryLimit int
	// Open opens a read-only connection to the file. It is nil if there can be no
	// second connection, and statements then do the background's work.
	Open func() (*heap.Conn, error)
}

package visibility

import (
	"context"
	"errors"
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

	mu     sync.Mutex
	wanted *Options // set when there is work for the background
	job    *job     // set while it works
	burst  burst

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

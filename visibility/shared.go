package visibility

import (
	"context"
	"sync"
	"sync/atomic"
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
	unsaved  atomic.Bool // the checkpoint lacks something that took long to build
	// unswept says that the store has blobs which the last checkpoint made needless.
	unswept  atomic.Bool
	written  atomic.Bool // the application has written to the database
	alone    atomic.Bool // the background cannot read the file
	failures sync.Map    // a *failure for each ID of an index that has one
	searches sync.Map    // an *atomic.Int64 for each index name

	ctx     context.Context
	stop    context.CancelFunc
	workers sync.WaitGroup

	mu         sync.Mutex
	wanted     *request // set when there is work for the background
	job        *job     // set while it works
	burst      burst
	isRefining bool

	readers int // guarded by registry.mu
}

// update replaces the shared version, which may be nil, with what change makes of it.
func (s *shared) update(change func(head *Version) *Version) {
	for {
		head := s.head.Load()
		if s.head.CompareAndSwap(head, change(head)) {
			return
		}
	}
}

// edit is update that does nothing if there is no shared version.
func (s *shared) edit(change func(head *Version) *Version) {
	s.update(func(head *Version) *Version {
		if head == nil {
			return nil
		}
		return change(head)
	})
}

package visibility

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/biscuitsql/biscuitsql/catalog"
)

// A statement's share of housekeeping should take under 50 ms. Most of that time is
// the commit's, which comes too late to be watched, so writes are counted instead.
const (
	// Storing this many bytes takes about 25 ms, with the journal and the sync.
	bytesPerStatement = 2 << 20
	// These take about as long as storing so many bytes does.
	trimmedRowCost      = 16
	deletedPartCost     = partSize / 4
	deletedLastPartCost = deletedPartCost / 8
	// loadingPerStatement is the time for loading small tables.
	loadingPerStatement = 15 * time.Millisecond
	// After our writes, changes() is set back by counting up to it. Past this many
	// rows that alone would use up the statement's share.
	maxRestoredChanges = 100_000
)

// Budget is the housekeeping that one statement may still do, for all its tables.
type Budget struct {
	bytes     int64
	loadUntil time.Time
}

// NewBudget returns the share of a statement that has changed so many rows.
func NewBudget(changes int64) *Budget {
	if changes > maxRestoredChanges {
		return &Budget{}
	}
	return &Budget{bytesPerStatement, time.Now().Add(loadingPerStatement)}
}

func unlimited() *Budget { return &Budget{bytes: math.MaxInt64} }

func (b *Budget) isSpent() bool     { return b.bytes <= 0 }
func (b *Budget) spend(bytes int64) { b.bytes -= bytes }

// timeout records work that did not end in the time that it had, so that one
// statement after another does not lose as much time to it.
type timeout struct {
	had time.Duration
	at  time.Time
}

func (t *timeout) rulesOut(left time.Duration) bool {
	return t != nil && left < 2*t.had && time.Since(t.at) < time.Minute
}

// inTime runs work for a statement that can do without the indexes. It takes at most
// half of the time to ctx's deadline, and returns nil if that is too little.
func (r *Reader) inTime(ctx context.Context, indexes []*catalog.Index, work refresher) (*Version, error) {
	deadline, limited := ctx.Deadline()
	if !limited {
		return r.compacted(ctx, indexes, work)
	}
	left := time.Until(deadline) / 2
	if r.shared.timedOut.Load().rulesOut(left) {
		r.wake(indexes)
		return nil, nil
	}
	ctx, cancel := context.WithTimeout(ctx, left)
	defer cancel()
	v, err := r.compacted(ctx, indexes, work)
	if errors.Is(err, context.DeadlineExceeded) {
		r.shared.timedOut.Store(&timeout{left, time.Now()})
		r.wake(indexes)
		return nil, nil
	}
	return v, err
}

// refresher is Reader.refresh or Reader.refreshHealthy.
type refresher func(context.Context, []*catalog.Index) (*Version, error)

// compacted runs work, and then the merges that there is no background to do.
func (r *Reader) compacted(ctx context.Context, indexes []*catalog.Index, work refresher) (*Version, error) {
	v, err := work(ctx, indexes)
	if err != nil || r.hasBackground() {
		return v, err
	}
	r.compact(ctx)
	if head := r.shared.head.Load(); r.isAt(head, v.history.last(), r.loadedIn(v)) {
		return head, nil
	}
	return v, nil
}

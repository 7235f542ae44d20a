package visibility

import (
	"context"
	"errors"
	"math"
	"time"
)

// A statement's share of housekeeping should take under 50 ms. Most of that time is
// the commit's, which comes too late to be watched, so writes are counted instead.
const (
	// Storing this many bytes takes about 25 ms, with the journal and the sync.
	bytesPerStatement = 2 << 20
	// These take about as long as storing so many bytes does.
	trimmedRowCost  = 16
	deletedPartCost = partSize / 4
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

// refreshInTime is refresh for a statement that can do without the result. It takes
// at most half of the time to ctx's deadline, and returns nil if that is too little.
func (r *Reader) refreshInTime(ctx context.Context) (*Version, error) {
	deadline, limited := ctx.Deadline()
	if !limited {
		return r.refreshAndCompact(ctx)
	}
	left := time.Until(deadline) / 2
	if r.shared.timedOut.Load().rulesOut(left) {
		r.wake()
		return nil, nil
	}
	ctx, cancel := context.WithTimeout(ctx, left)
	defer cancel()
	v, err := r.refreshAndCompact(ctx)
	if errors.Is(err, context.DeadlineExceeded) {
		r.shared.timedOut.Store(&timeout{left, time.Now()})
		r.wake()
		return nil, nil
	}
	return v, err
}

// refreshAndCompact also does the merges that there is no background to do.
func (r *Reader) refreshAndCompact(ctx context.Context) (*Version, error) {
	v, err := r.refresh(ctx)
	if err != nil || r.hasBackground() {
		return v, err
	}
	_ = r.compact(ctx) // A version that is not merged serves as well.
	if head := r.shared.head.Load(); head.isAt(v.identity, v.history.last()) {
		return head, nil
	}
	return v, nil
}

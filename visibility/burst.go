package visibility

import (
	"context"
	"slices"
	"time"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/internal/method"
)

// A bulk load changes rows faster than they can be indexed. Following it would
// hold it to the index's pace, and leave small segments to be merged. So while
// nobody searches, the index waits for the load to end.
const (
	// A burst lasts while changes come closer together than this, on average.
	burstPace = 20 * time.Microsecond
	// It is over at the latest after a pause this long.
	burstPause = 500 * time.Millisecond
	// Once it has changed this share of a table, a new build costs about what
	// catching up would, and neither the log nor the checkpoint is worth keeping.
	burstShare = 4
	// The log may get this long for that, so a much larger table is always followed.
	// So is a much smaller one, whose rows have each changed many times by then.
	minBurstLog = 1 << 14
	maxBurstLog = 1 << 19
)

// burst is guarded by shared.mu.
type burst struct {
	seq   int64     // of the log, when it was last looked at
	until time.Time // when the burst is over, unless more is written
	timer *time.Timer
}

// isBursting takes note of the log's end, and reports whether it continues a burst.
func (s *shared) isBursting(last int64) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	b, now := &s.burst, time.Now()
	ahead := max(b.until.Sub(now), 0)
	changes := min(max(last-b.seq, 0), maxBurstLog)
	if b.seq > 0 {
		b.until = now.Add(min(ahead+time.Duration(changes)*burstPace, burstPause))
	}
	b.seq = last
	return ahead > 0
}

// putOff leaves the indexing of a burst until it is over. It returns false if the
// indexes should follow the burst instead.
func (r *Reader) putOff(ctx context.Context, l ledger, budget *Budget) (done bool, err error) {
	outgrown := l.isOutgrown()
	switch {
	case outgrown && r.mayAbandon(l):
		err = r.abandon(ctx, budget)
	case outgrown, l.backlog() > maxBurstLog, l.rows > burstShare*maxBurstLog:
		return false, nil
	case l.isAhead(): // Searches have done the work.
		err = r.checkpoint(ctx, l.version, budget)
	}
	r.shared.wakeAfterBurst(r.options, l.indexes)
	return true, err
}

// isOutgrown reports whether the log is too long to be worth following.
func (l ledger) isOutgrown() bool {
	hasNoIndex := l.version == nil && l.unsaved
	isLargeShare := l.rows >= 0 && l.rows <= burstShare*l.backlog()
	return l.backlog() >= minBurstLog && (hasNoIndex || isLargeShare)
}

// mayAbandon reports whether nobody is following the burst, in a table that is not small.
func (r *Reader) mayAbandon(l ledger) bool {
	return !l.isAhead() && r.shared.currentJob() == nil && !r.isSmall(minBurstLog/2)
}

func isSlowToBuild(c *catalog.Column) bool {
	_, isRefiner := c.Indexer.(method.Refiner)
	return isRefiner
}

// abandon drops the log and the checkpoint, so that the indexes will be built again.
// If one is slow to build, they stay instead, and will be compared with the table.
func (r *Reader) abandon(ctx context.Context, budget *Budget) error {
	if budget.isSpent() {
		return nil
	}
	if slices.ContainsFunc(r.table.Columns, isSlowToBuild) {
		r.shared.unsaved.Store(true)
		return r.write(ctx, func() error { return r.cutLog(0, budget) })
	}
	err := r.write(ctx, func() error {
		if err := r.table.Feed.DeletePart(manifestPart); err != nil {
			return err
		}
		return r.cutLog(0, budget)
	})
	if err == nil {
		r.shared.unsaved.Store(true)
		r.shared.head.Store(nil)
	}
	return err
}

func (s *shared) wakeAfterBurst(options Options, indexes []*catalog.Index) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.burst.stop()
	s.burst.timer = time.AfterFunc(time.Until(s.burst.until), func() { s.wake(options, indexes) })
}

func (b *burst) stop() {
	if b.timer != nil {
		b.timer.Stop()
	}
}

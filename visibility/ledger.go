package visibility

import (
	"context"
	"errors"

	"github.com/biscuitsql/biscuitsql/catalog"
)

const (
	// logMargin is how much of the log stays behind a checkpoint, so that another
	// process that is a little behind need not load it.
	logMargin = 256
	// A checkpoint is due after changes to an eighth of the table, within these
	// bounds, and on closing after the least. It is what a new process may have to
	// apply; checkpoints that were closer would slow a steady writer.
	minCheckpointAfter = 2048
	maxCheckpointAfter = 32768
	// The log may have twice the table's rows, within these bounds. That gives the
	// background the time to catch up with an update of every row.
	minLogLimit = 1 << 14
	maxLogLimit = 1 << 21
)

// ledger is how far the shared version and the checkpoint are behind the log.
type ledger struct {
	first, last int64            // of the log
	rows        int64            // of the table when it was last known, or -1
	indexes     []*catalog.Index // those that a checkpoint should have, if they do not fail
	version     *Version         // nil unless it has all of those that have not failed
	due         int64            // the backlog that calls for a checkpoint
	unsaved     bool
}

// backlog is how much of the log an up-to-date checkpoint would free.
func (l ledger) backlog() int64 { return l.last - l.first - logMargin }

func (l ledger) isDue() bool { return l.unsaved || l.backlog() >= l.due }

// isAhead reports whether the version is worth saving for the log that it frees.
func (l ledger) isAhead() bool {
	return l.version != nil && l.version.Seq()-l.first-logMargin >= l.due/2
}

func (l ledger) isWorthSaving() bool { return l.isAhead() || l.unsaved && l.version != nil }

// isBehind reports whether the version is too old to make the next checkpoint.
func (l ledger) isBehind() bool { return l.version == nil || l.last-l.version.Seq() > l.due/2 }

// isOverflowing reports whether the log must be cut, checkpoint or no checkpoint.
func (l ledger) isOverflowing() bool {
	if l.rows < 0 {
		return l.backlog() > maxLogLimit
	}
	return l.backlog() > min(max(2*l.rows, minLogLimit), maxLogLimit)
}

func checkpointAfter(rows int64) int64 {
	if rows < 0 {
		return maxCheckpointAfter / 4
	}
	return min(max(rows/8, minCheckpointAfter), maxCheckpointAfter)
}

// survey makes the ledger. It also shares what a transaction that has just
// committed built.
func (r *Reader) survey(ctx context.Context) (l ledger, err error) {
	err = r.step(ctx, func() (err error) {
		r.EndTransaction()
		r.vet()
		l.first, l.last, err = r.table.Feed.LogSpan()
		return err
	})
	l.indexes = r.unpaused(r.allColumns().indexes())
	if head := r.shared.head.Load(); head.serves(r.table.Identity, r.columnsOf(r.healthy(l.indexes)...)) {
		l.version = head
	}
	l.rows, l.unsaved = r.shared.rows.Load(), r.shared.unsaved.Load()
	l.due = checkpointAfter(l.rows)
	return l, err
}

// vet looks once at the checkpoint of each identity.
func (r *Reader) vet() {
	if r.vetted == r.table.Identity || !r.canRead() {
		return
	}
	r.vetted = r.table.Identity
	m, err := r.readManifest()
	switch {
	case errors.Is(err, errBadCheckpoint), err == nil && m.identity != r.table.Identity:
		r.shared.unsaved.Store(true)
	case err == nil:
		r.stored = m.position.Seq
	}
}

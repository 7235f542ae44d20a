package visibility

import "context"

const (
	// maxCopied is how many rows of the log are worth putting back after it has been
	// emptied. Each costs what deleting copyCost rows does.
	maxCopied = 4096
	copyCost  = 10
	// Emptying the log is about this many times quicker than deleting its rows.
	truncationGain = 10
)

// trimLog removes the log's rows before seq, or as many as the budget allows. It
// reports whether that was all, and needs the write lock.
func (r *Reader) trimLog(seq int64, budget *Budget) (done bool, err error) {
	feed := r.table.Feed
	first, last, err := feed.LogSpan()
	if err != nil || seq <= first {
		return true, err
	}
	affordable := max(budget.bytes/trimmedRowCost, 0)
	isMuchToDelete := seq-first > min(copyCost*maxCopied, affordable)
	if isMuchToDelete && last-seq <= maxCopied {
		budget.spend((seq - first) * trimmedRowCost / truncationGain)
		return true, feed.Truncate(seq)
	}
	rows := min(seq-first, affordable)
	budget.spend(rows * trimmedRowCost)
	return rows == seq-first, feed.Trim(first + rows)
}

// cutLog removes all of the log but its last row and up to maxCopied before that,
// whatever the budget. It needs the write lock.
func (r *Reader) cutLog(keep int64, budget *Budget) error {
	_, last, err := r.table.Feed.LogSpan()
	if err != nil {
		return err
	}
	_, err = r.trimLog(last-keep, budget)
	return err
}

// boundLog cuts a log that checkpoints have not kept short. A statement that has
// no budget left may leave that to the next one, but only once.
func (r *Reader) boundLog(ctx context.Context, l ledger, budget *Budget) (err error) {
	if l.isOverflowing() {
		l, err = r.survey(ctx) // A checkpoint may just have shortened it.
	}
	if err != nil || !l.isOverflowing() {
		r.excused = false
		return err
	}
	if budget.isSpent() && !r.excused {
		r.excused = true
		return nil
	}
	r.excused = false
	r.shared.unsaved.Store(true)
	return r.write(ctx, func() error { return r.cutLog(l.worthKeeping(), budget) })
}

// worthKeeping returns how much of the log a cut should leave: enough for the shared
// version to catch up by, if that is little.
func (l ledger) worthKeeping() int64 {
	if l.version == nil || l.last-l.version.Seq() > maxCopied {
		return logMargin
	}
	return max(l.last-l.version.Seq(), logMargin)
}

// boundUnreadLog is boundLog on a connection that can make no checkpoint.
func (r *Reader) boundUnreadLog(ctx context.Context, l ledger, budget *Budget) error {
	r.shared.rows.CompareAndSwap(-1, maxCheckpointAfter/2) // It will never learn the table's size.
	l.rows = r.shared.rows.Load()
	return r.boundLog(ctx, l, budget)
}

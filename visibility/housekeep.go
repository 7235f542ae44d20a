package visibility

import (
	"context"
	"errors"
	"math"
)

const (
	// A checkpoint is due after changes to an eighth of the table, within these
	// bounds, and on closing after the least. It is what a new process may have to
	// apply; checkpoints that were closer would slow a steady writer.
	minCheckpointAfter = 2048
	maxCheckpointAfter = 32768
	// A writer waits for the index once the log is this many times too long.
	overdueFactor = 4
	// A write carries this much of a checkpoint, or more if the log is long.
	saveBudget          = 4 << 20
	saveBudgetPerChange = 1 << 10
	// Up to this size a table that has no checkpoint gets one with the next write.
	quickBuild = 50_000
)

// Build builds the indexes and saves their checkpoint, in a transaction that
// holds the write lock. Indexes that do not fit in memory are no error.
func (r *Reader) Build(ctx context.Context) error {
	v, err := r.Await(ctx, r.table.Indexes)
	if errors.Is(err, ErrOverLimit) {
		return nil
	}
	if err == nil {
		_, err = r.save(ctx, v, math.MaxInt64)
		r.shared.unsaved.Store(false)
	}
	return err
}

// Housekeep writes a checkpoint and trims the log, if that is due. It follows a
// write of the application's, outside any transaction. The background prepares
// each checkpoint, so that the writer only stores it.
func (r *Reader) Housekeep(ctx context.Context) error {
	r.shared.written.Store(true)
	return r.housekeep(ctx, false)
}

// AwaitsSaving reports whether the indexes are ready for a checkpoint that the file lacks.
func (r *Reader) AwaitsSaving() bool { return r.shared.unsaved.Load() && r.shared.head.Load() != nil }

// Finish does the housekeeping that is left, before the last Reader closes.
func (r *Reader) Finish(ctx context.Context) error {
	if !r.shared.written.Load() || !r.shared.hasOneReader() {
		return nil
	}
	return r.housekeep(ctx, true)
}

// ledger is how far the shared version and the checkpoint are behind the log.
type ledger struct {
	first, last int64    // of the log
	version     *Version // nil if none is loaded
	due         int64    // the backlog that calls for a checkpoint
	unsaved     bool
}

func (l ledger) backlog() int64 { return l.last - l.first - keptLog }
func (l ledger) budget() int64  { return saveBudget + l.backlog()*saveBudgetPerChange }

func (l ledger) isOverdue() bool {
	return l.backlog() > overdueFactor*max(l.due, 2*minCheckpointAfter)
}

// isAhead reports whether the version is worth saving for the log that it frees.
func (l ledger) isAhead() bool { return l.version != nil && l.version.Seq()-l.first-keptLog >= l.due/2 }

func (r *Reader) housekeep(ctx context.Context, closing bool) (err error) {
	if r.table.Untracked {
		return nil
	}
	var l ledger
	if l.first, l.last, err = r.survey(ctx); err != nil {
		return err
	}
	if l.last == 0 {
		return r.write(ctx, r.table.Feed.Mark)
	}
	if v := r.shared.head.Load(); v.has(r.table.Identity) {
		l.version = v
	}
	if l.due, l.unsaved = checkpointAfter(l.version), r.shared.unsaved.Load(); closing {
		l.due = minCheckpointAfter
	}
	bursting := r.shared.isBursting(l.last) && !closing && r.hasBackground()
	switch {
	case l.backlog() < l.due && !l.unsaved:
		r.overdue = false
		return nil
	case !canRead(r.table) || r.isPaused():
		return r.trimUnread(ctx, l)
	case bursting:
		if done, err := r.putOff(ctx, l); done {
			return err
		}
	}
	return r.keepUp(ctx, l, closing)
}

// keepUp saves what the background has prepared, or else does its work now.
func (r *Reader) keepUp(ctx context.Context, l ledger, now bool) (err error) {
	now, r.overdue = now || l.isOverdue() && r.overdue, l.isOverdue()
	budget := l.budget()
	if now || !r.hasBackground() || l.unsaved && r.isSmall(quickBuild) {
		if l.version, err = r.catchUp(ctx); err != nil {
			return err
		}
		budget, r.overdue = math.MaxInt64, false
	} else if l.version == nil || l.last-l.version.Seq() > l.due/2 {
		r.wake()
	}
	if !l.version.has(r.table.Identity) || !l.unsaved && !l.isAhead() {
		return nil
	}
	return r.checkpoint(ctx, l.version, budget)
}

func checkpointAfter(v *Version) int64 {
	if v == nil {
		return maxCheckpointAfter / 4
	}
	return int64(min(max(v.Rows()/8, minCheckpointAfter), maxCheckpointAfter))
}

// survey reads the extent of the log. It also shares what a transaction that has
// just committed built, and looks once at each identity's checkpoint.
func (r *Reader) survey(ctx context.Context) (first, last int64, err error) {
	err = r.step(ctx, func() (err error) {
		r.EndTransaction()
		if r.vetted != r.table.Identity {
			r.vetted = r.table.Identity
			if _, err := r.readManifest(); errors.Is(err, errBadCheckpoint) {
				r.shared.unsaved.Store(true)
			} else if !r.shared.head.Load().has(r.table.Identity) && r.isSmall(quickBuild) {
				r.shared.unsaved.Store(true) // Loading it is how a damaged segment is found.
			}
		}
		first, last, err = r.table.Feed.LogSpan()
		return err
	})
	return first, last, err
}

func (r *Reader) catchUp(ctx context.Context) (*Version, error) {
	v, err := r.refresh(ctx)
	if err == nil && !r.hasBackground() {
		err = r.compact(ctx)
		v = r.shared.head.Load()
	}
	return v, err
}

func (r *Reader) checkpoint(ctx context.Context, v *Version, budget int64) error {
	done := false
	err := r.write(ctx, func() (err error) {
		done, err = r.save(ctx, v, budget)
		return err
	})
	if err == nil && done {
		r.shared.unsaved.Store(false)
	}
	return err
}

// trimUnread bounds the log of indexes that cannot be loaded. That cuts off
// their checkpoint, so they will be built again.
func (r *Reader) trimUnread(ctx context.Context, l ledger) error {
	if !l.isOverdue() {
		return nil
	}
	return r.write(ctx, func() error { return r.table.Feed.Trim(l.last - keptLog) })
}

func (r *Reader) write(ctx context.Context, work func() error) error {
	return r.conn.Privately(r.table.Heap.Schema, func() error { return r.step(ctx, work) })
}

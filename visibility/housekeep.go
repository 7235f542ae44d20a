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
	v, err := r.Await(ctx)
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

// Finish does the housekeeping that is left, before the last Reader closes.
func (r *Reader) Finish(ctx context.Context) error {
	if !r.shared.written.Load() || !r.shared.hasOneReader() {
		return nil
	}
	return r.housekeep(ctx, true)
}

func (r *Reader) housekeep(ctx context.Context, now bool) error {
	if r.table.Untracked {
		return nil
	}
	first, last, err := r.survey(ctx)
	if err != nil {
		return err
	}
	if last == 0 {
		return r.write(ctx, r.table.Feed.Mark)
	}
	v, unsaved := r.shared.head.Load(), r.shared.unsaved.Load()
	due, backlog := checkpointAfter(v), last-first-keptLog
	overdue := backlog > overdueFactor*max(due, 2*minCheckpointAfter)
	if now {
		due = minCheckpointAfter
	}
	now, r.overdue = now || overdue && r.overdue, overdue
	if backlog < due && !unsaved {
		return nil
	}
	if !canRead(r.table) || r.isPaused() {
		return r.trimUnread(ctx, last, overdue)
	}
	budget := saveBudget + backlog*saveBudgetPerChange
	if now || !r.hasBackground() || unsaved && r.isSmall(quickBuild) {
		if v, err = r.catchUp(ctx); err != nil {
			return err
		}
		budget, r.overdue = math.MaxInt64, false
	} else if !v.has(r.table.Identity) || last-v.Seq() > due/2 {
		r.wake()
	}
	if !v.has(r.table.Identity) || !unsaved && v.Seq()-first-keptLog < due/2 {
		return nil
	}
	return r.checkpoint(ctx, v, budget)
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
func (r *Reader) trimUnread(ctx context.Context, last int64, overdue bool) error {
	if !overdue {
		return nil
	}
	return r.write(ctx, func() error { return r.table.Feed.Trim(last - keptLog) })
}

func (r *Reader) write(ctx context.Context, work func() error) error {
	return r.conn.Privately(r.table.Heap.Schema, func() error { return r.step(ctx, work) })
}

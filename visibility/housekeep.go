package visibility

import (
	"context"
	"errors"
	"time"
)

// Housekeep works towards a checkpoint and a short log, as far as the budget goes.
// It follows a write of the application's, outside any transaction. The background
// prepares each checkpoint, and writers only store it, a piece each.
//
// A writer never waits for the background. If that cannot keep up, the log is cut,
// and the background pays for it by reading the table.
func (r *Reader) Housekeep(ctx context.Context, budget *Budget) error {
	r.shared.written.Store(true)
	l, err := r.survey(ctx)
	switch {
	case err != nil:
		return err
	case !r.canRead() || len(l.indexes) == 0:
		return r.boundUnreadLog(ctx, l, budget)
	case l.last == 0:
		return r.write(ctx, r.table.Feed.Mark)
	}
	return errors.Join(r.resumeSweep(ctx, budget), r.keepUp(ctx, l, budget), r.boundLog(ctx, l, budget))
}

// keepUp has a checkpoint prepared if one is due, and stores what has been prepared.
func (r *Reader) keepUp(ctx context.Context, l ledger, budget *Budget) error {
	bursting := r.shared.isBursting(l.last) && r.hasBackground()
	if !l.isDue() {
		return nil
	}
	if bursting {
		done, err := r.putOff(ctx, l, budget)
		if done {
			return err
		}
	}
	if l.isBehind() || !r.hasBackground() {
		v, err := r.prepare(ctx, l, budget)
		if err != nil {
			return err
		}
		l.version = v
	}
	if !l.isWorthSaving() {
		return nil
	}
	return r.checkpoint(ctx, l.version, budget)
}

// prepare brings the shared version up to date, or has the background do so. It
// returns the version that there is for now, or nil.
func (r *Reader) prepare(ctx context.Context, l ledger, budget *Budget) (*Version, error) {
	switch {
	case !r.hasBackground():
		return r.inTime(ctx, l.indexes, r.refreshHealthy)
	case l.version == nil && r.isSmall(smallTable): // That is less work than opening a connection.
		if time.Now().After(budget.loadUntil) {
			return nil, nil
		}
		ctx, cancel := context.WithDeadline(ctx, budget.loadUntil)
		defer cancel()
		return r.inTime(ctx, l.indexes, r.refreshHealthy)
	}
	r.wake(l.indexes)
	return l.version, nil
}

// AwaitsSaving reports whether the indexes are ready for a checkpoint that the file lacks.
func (r *Reader) AwaitsSaving() bool {
	return r.shared.unsaved.Load() && r.shared.head.Load() != nil && r.canRead()
}

// Up to this size a table that has been written is loaded on closing, since that is
// how a damaged checkpoint is found and replaced.
const quickLoad = 50_000

// Finish does all the housekeeping that is left, before the last Reader closes.
func (r *Reader) Finish(ctx context.Context) error {
	if r.IsFinished() || !r.canRead() {
		return nil
	}
	l, err := r.survey(ctx)
	if err != nil || l.last == 0 || len(l.indexes) == 0 {
		return err
	}
	l.due = minCheckpointAfter
	worthALook := l.version == nil && l.last != r.stored && r.isSmall(quickLoad)
	if !l.isDue() && !worthALook {
		return nil
	}
	v, err := r.compacted(ctx, l.indexes, r.refreshHealthy)
	l.unsaved = l.unsaved || r.shared.unsaved.Load()
	if err != nil || !l.isDue() {
		return err
	}
	return r.checkpoint(ctx, v, unlimited())
}

// write runs work in a transaction of its own.
func (r *Reader) write(ctx context.Context, work func() error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	return r.conn.Privately(r.table.Heap.Schema, func() error { return r.step(ctx, work) })
}

package visibility

import (
	"context"
	"errors"
	"math"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

var errSchemaChanged = errors.New("the schema changed")

// scanStep is how many rows a build reads under one lock: a few milliseconds' worth.
const scanStep = 1 << 15

// step runs work in one snapshot: the pinned one, or else the latest. Long work
// takes many steps, so that in the background it never holds up a writer.
func (r *Reader) step(ctx context.Context, work func() error) error {
	schema := r.table.Heap.Schema
	err := r.conn.Pin(schema)
	// Someone who waits for the background may be who holds the lock.
	for r.background && heap.IsBusy(err) && ctx.Err() == nil && r.shared.waiting.Load() == 0 {
		err = r.conn.Pin(schema)
	}
	if err != nil {
		return err
	}
	defer r.conn.Unpin(schema)
	if r.conn.Generation() != r.table.Generation {
		return errSchemaChanged
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return work()
}

// refresh returns the current version by the cheapest way that works: from a
// version in memory, from the checkpoint, or from the table.
func (r *Reader) refresh(ctx context.Context) (*Version, error) {
	if !r.background {
		if v, err := r.follow(ctx, heap.Position{}, true); !isOutOfReach(err) {
			return v, r.note(ctx, err)
		}
	}
	if err := r.takeTurn(ctx); err != nil {
		return nil, err
	}
	defer func() { <-r.shared.loading }()
	v, err := r.follow(ctx, heap.Position{}, false)
	if isOutOfReach(err) {
		head := r.shared.head.Load()
		useless := r.background && !head.has(r.table.Identity)
		if (useless || r.isCramped(head)) && r.shared.head.CompareAndSwap(head, nil) {
			head = nil // Free it before its successor is built.
		}
		v, err = r.load(ctx, head)
		v, err = r.keep(ctx, head, v, err)
	}
	return v, r.note(ctx, err)
}

// isCramped reports whether the memory limit has no room for two such versions.
func (r *Reader) isCramped(v *Version) bool { return v.Memory() > r.room()/2 }

func isOutOfReach(err error) bool { return errors.Is(err, errUnrelated) || errors.Is(err, errTooFar) }

func (r *Reader) takeTurn(ctx context.Context) error {
	if !r.background {
		r.shared.waiting.Add(1)
		defer r.shared.waiting.Add(-1)
	}
	select {
	case r.shared.loading <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (r *Reader) load(ctx context.Context, head *Version) (*Version, error) {
	v, err := r.readCheckpoint(ctx, head)
	if err == nil {
		v, err = r.advance(ctx, v, rebuildAfter(v))
	}
	if !errors.Is(err, errBadCheckpoint) && !errors.Is(err, ErrOverLimit) && !isOutOfReach(err) {
		return v, err
	}
	var start heap.Position
	err = r.step(ctx, func() (err error) {
		start, err = r.table.Feed.Position()
		return err
	})
	if err == nil {
		v, err = r.scan(ctx, start)
	}
	if err != nil {
		return nil, err
	}
	r.shared.unsaved.Store(true)
	// The steps saw different snapshots, but only in rows that were logged after start.
	return r.advance(ctx, v, math.MaxInt64)
}

// scan builds a version from the table.
func (r *Reader) scan(ctx context.Context, at heap.Position) (*Version, error) {
	w, entries := writer{columns: r.table.Columns, room: r.room()}, newEntries(r.table.Columns)
	var after *heap.Key
	for first := true; first || after != nil; first = false {
		err := r.step(ctx, func() (err error) {
			after, err = r.table.Feed.Scan(ctx, after, scanStep, func(key heap.Key, values []value.Value) (pause bool) {
				w.add(key, entries.of(values))
				return w.full()
			})
			return err
		})
		if err == nil && (after == nil || w.full()) {
			err = w.seal(ctx)
		}
		if err != nil {
			return nil, err
		}
	}
	return &Version{Parts: w.parts, identity: r.table.Identity, history: newHistory(at)}, nil
}

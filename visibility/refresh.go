package visibility

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
)

var errSchemaChanged = errors.New("the schema changed")

// step runs work in one snapshot: the pinned one, or else the latest. Long work
// takes many steps, so that in the background it never holds up a writer.
func (r *Reader) step(ctx context.Context, work func() error) error {
	schema := r.table.Heap.Schema
	err := r.conn.Pin(schema)
	for heap.IsBusy(err) && r.mayWaitForLock(ctx) {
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

// mayWaitForLock is false once someone waits for the background, since that may be
// who holds the lock.
func (r *Reader) mayWaitForLock(ctx context.Context) bool {
	return r.background && ctx.Err() == nil && r.shared.waiting.Load() == 0
}

// refresh returns the current version, with the indexes loaded. If some of them fail,
// it returns an error, but leaves the others loaded.
func (r *Reader) refresh(ctx context.Context, indexes []*catalog.Index) (*Version, error) {
	v, err := r.followOrLoad(ctx, r.columnsOf(indexes...))
	if len(indexes) > 1 && isLasting(ctx, err) {
		return r.refreshOneByOne(ctx, indexes)
	}
	return v, r.note(ctx, indexes, err)
}

// refreshOneByOne starts with the smallest index, so that as many as possible fit.
func (r *Reader) refreshOneByOne(ctx context.Context, indexes []*catalog.Index) (*Version, error) {
	head := r.shared.head.Load()
	indexes = slices.SortedStableFunc(slices.Values(indexes), func(a, b *catalog.Index) int {
		return cmp.Compare(head.memoryOf(r.columnsOf(a)), head.memoryOf(r.columnsOf(b)))
	})
	var last *Version
	var failure error
	for i := range indexes {
		v, err := r.refresh(ctx, indexes[i:i+1])
		if err != nil && !isLasting(ctx, err) {
			return nil, err
		}
		if !errors.Is(err, ErrOverLimit) {
			failure = cmp.Or(failure, err)
		}
		last = v
	}
	if failure != nil || !last.serves(r.table.Identity, r.columnsOf(indexes...)) {
		return nil, cmp.Or(failure, ErrOverLimit)
	}
	return last, nil
}

// refreshHealthy is refresh that makes do with those of the indexes that do not fail.
func (r *Reader) refreshHealthy(ctx context.Context, indexes []*catalog.Index) (*Version, error) {
	v, err := r.refresh(ctx, indexes)
	if healthy := r.healthy(indexes); isLasting(ctx, err) && len(healthy) > 0 {
		return r.refresh(ctx, healthy)
	}
	return v, err
}

func (r *Reader) followOrLoad(ctx context.Context, wanted columnList) (*Version, error) {
	if !r.background { // A few changes are not worth waiting for the turn.
		v, err := r.follow(ctx, logEnd{}, wanted, r.worthAScan)
		if !isOutOfReach(err) {
			return v, err
		}
	}
	if err := r.takeTurn(ctx); err != nil {
		return nil, err
	}
	defer func() { <-r.shared.loading }()
	v, err := r.follow(ctx, logEnd{}, wanted, worthABuild)
	if !isOutOfReach(err) {
		return v, err
	}
	v, err = r.load(ctx, wanted)
	if err != nil {
		return nil, err
	}
	head := r.shared.head.Load()
	return r.publish(ctx, v.adopting(head), wanted, head) // It may have been refined meanwhile.
}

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

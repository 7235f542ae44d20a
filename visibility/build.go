package visibility

import (
	"context"
	"errors"
	"slices"

	"github.com/biscuitsql/biscuitsql/catalog"
)

// Build follows a change to the table's indexes, in a transaction that holds the write
// lock. It builds those given, which may be none, and stores them. It also removes
// from the checkpoint those that are gone. The others are not even loaded.
//
// Indexes that the connection cannot read, or that do not fit in memory, are no error:
// they are left to be built when they are needed.
func (r *Reader) Build(ctx context.Context, indexes []*catalog.Index) error {
	indexes = r.columnsOf(indexes...).indexes()
	for _, c := range r.shared.head.Load().columns {
		r.suspect(c.id) // Under the write lock, no catalog is newer.
	}
	if r.refusal() != nil {
		return nil
	}
	if len(indexes) == 0 {
		return r.pruneCheckpoint(ctx)
	}
	v, err := r.Await(ctx, indexes)
	if fitting := r.healthy(indexes); errors.Is(err, ErrOverLimit) && len(fitting) > 0 {
		v, err = r.Await(ctx, fitting)
	}
	if errors.Is(err, ErrOverLimit) {
		return r.pruneCheckpoint(ctx)
	}
	if err != nil {
		return err
	}
	v, err = r.refineNow(ctx, v, indexes)
	if err != nil {
		return err
	}
	if r.private != nil {
		r.private = v
	}
	_, err = r.save(ctx, v, unlimited())
	r.shared.unsaved.Store(r.lacksAnIndex(v))
	return err
}

// lacksAnIndex reports whether most of some column is neither loaded nor stored.
func (r *Reader) lacksAnIndex(v *Version) bool {
	return slices.ContainsFunc(r.table.Columns, func(c *catalog.Column) bool { return v.unbuilt(c) > v.Rows()/2 })
}

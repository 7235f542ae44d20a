package visibility

import (
	"context"
	"errors"
	"slices"
)

// checkpoint is save in a transaction of its own.
func (r *Reader) checkpoint(ctx context.Context, v *Version, budget *Budget) error {
	if budget.isSpent() {
		return nil
	}
	done := false
	err := r.write(ctx, func() (err error) {
		done, err = r.save(ctx, v, budget)
		return err
	})
	if err == nil {
		r.shared.unsaved.Store(!done)
	}
	return err
}

// save makes a version the checkpoint, and removes what that makes needless. If the
// budget runs out it returns false, and another call goes on from there. It needs the
// write lock.
func (r *Reader) save(ctx context.Context, v *Version, budget *Budget) (done bool, err error) {
	feed, at := r.table.Feed, v.history.last()
	found, err := feed.FindBack(at.Seq, at.Seq, v.history.includes)
	if err != nil {
		return false, err
	}
	if found != at {
		r.wake(nil) // The log has left the version behind.
		return false, nil
	}
	stored, err := feed.Parts()
	if err != nil {
		return false, err
	}
	m, err := r.writeSegments(ctx, v.only(r.allColumns()).keeping(partSet(stored).canSupply), stored, budget)
	if errors.Is(err, errBudgetSpent) {
		return false, nil
	}
	if err == nil {
		err = r.writeManifest(m)
	}
	if err != nil {
		return false, err
	}
	trimmed, err := r.trimLog(at.Seq-logMargin, budget)
	if err != nil {
		return false, err
	}
	swept, err := r.sweep(ctx, m, stored, budget)
	r.shared.unswept.Store(!swept)
	return trimmed && swept, err
}

// writeSegments stores the blobs that the store lacks, and returns the version's manifest.
func (r *Reader) writeSegments(ctx context.Context, v *Version, stored partSet, budget *Budget) (*manifest, error) {
	m := &manifest{identity: v.identity, position: v.history.last(), changes: v.Changes}
	for _, part := range v.Parts {
		if err := r.writeBlob(ctx, part.keysBlob, stored, budget); err != nil {
			return nil, err
		}
		segment := storedSegment{keys: part.keysBlob.extent(), dead: part.Dead}
		for _, c := range part.columns {
			if err := r.writeBlob(ctx, c.blob, stored, budget); err != nil {
				return nil, err
			}
			segment.columns = append(segment.columns, storedColumn{c.id, c.blob.extent()})
		}
		m.segments = append(m.segments, segment)
	}
	return m, nil
}

func (r *Reader) writeManifest(m *manifest) (err error) {
	m.rendering, err = r.rendering()
	if err != nil {
		return err
	}
	data, err := m.encode()
	if err != nil {
		return err
	}
	return r.table.Feed.WritePart(manifestPart, data)
}

// pruneCheckpoint removes the columns that the table no longer has. It needs the write lock.
func (r *Reader) pruneCheckpoint(ctx context.Context) error {
	m, err := r.readManifest()
	switch {
	case errors.Is(err, errBadCheckpoint):
		m, err = &manifest{}, r.table.Feed.DeletePart(manifestPart)
	case err == nil:
		for i := range m.segments {
			s := &m.segments[i]
			s.columns = slices.DeleteFunc(s.columns, func(c storedColumn) bool { return !r.allColumns().has(c.column) })
		}
		err = r.writeManifest(m)
	}
	if err != nil {
		return err
	}
	stored, err := r.table.Feed.Parts()
	if err == nil {
		_, err = r.sweep(ctx, m, stored, unlimited())
	}
	return err
}

// resumeSweep goes on with a sweep that an earlier budget cut short. That comes before
// the next checkpoint, or a steady writer would add blobs faster than it removes them.
func (r *Reader) resumeSweep(ctx context.Context, budget *Budget) error {
	if !r.shared.unswept.Load() || budget.isSpent() {
		return nil
	}
	swept := true
	err := r.write(ctx, func() error {
		m, err := r.readManifest()
		if errors.Is(err, errBadCheckpoint) {
			return nil // The next checkpoint sweeps.
		}
		if err != nil {
			return err
		}
		stored, err := r.table.Feed.Parts()
		if err == nil {
			swept, err = r.sweep(ctx, m, stored, budget)
		}
		return err
	})
	if err == nil {
		r.shared.unswept.Store(!swept)
	}
	return err
}

// sweep deletes the parts that a manifest does not name.
func (r *Reader) sweep(ctx context.Context, m *manifest, stored partSet, budget *Budget) (done bool, err error) {
	named := m.blobs()
	for part := range stored {
		if part == manifestPart || named[part>>partBits] {
			continue
		}
		if budget.isSpent() || ctx.Err() != nil {
			return false, nil
		}
		if err := r.table.Feed.DeletePart(part); err != nil {
			return false, err
		}
		if stored[part+1] { // Only a last part is short.
			budget.spend(deletedPartCost)
		} else {
			budget.spend(deletedLastPartCost)
		}
	}
	return true, nil
}

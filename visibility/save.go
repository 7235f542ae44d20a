package visibility

import (
	"context"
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
		r.wake() // The log has left the version behind.
		return false, nil
	}
	parts, err := feed.Parts()
	if err != nil {
		return false, err
	}
	m := manifest{version: *v}
	for _, part := range v.Parts {
		pieces := part.encode()
		stored := storedSegment{part.id, pieces.size(), part.checksum(), part.Dead}
		for _, offset := range stored.missing(parts) {
			if budget.isSpent() || ctx.Err() != nil {
				return false, nil
			}
			data := pieces.cut(nil, offset)
			budget.spend(int64(len(data)))
			if err := feed.WritePart(stored.part(offset), data); err != nil {
				return false, err
			}
		}
		m.segments = append(m.segments, stored)
	}
	if err := r.writeManifest(&m); err != nil {
		return false, err
	}
	trimmed, err := r.trimLog(at.Seq-keptLog, budget)
	if err != nil {
		return false, err
	}
	swept, err := r.sweep(ctx, &m, parts, budget)
	return trimmed && swept, err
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

// sweep deletes the parts that a manifest does not name.
func (r *Reader) sweep(ctx context.Context, m *manifest, parts map[int64]bool, budget *Budget) (done bool, err error) {
	for part := range parts {
		if part == manifestPart || slices.ContainsFunc(m.segments, func(s storedSegment) bool { return s.id == part>>partBits }) {
			continue
		}
		if budget.isSpent() || ctx.Err() != nil {
			return false, nil
		}
		if err := r.table.Feed.DeletePart(part); err != nil {
			return false, err
		}
		if parts[part+1] { // Only a last part is short.
			budget.spend(deletedPartCost)
		} else {
			budget.spend(deletedPartCost / 8)
		}
	}
	return true, nil
}

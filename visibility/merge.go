package visibility

import (
	"cmp"
	"context"
	"errors"
	"math/bits"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"
)

const (
	// Each segment costs a search a few look-ups, and each merge copies its rows
	// once more. With tiers eight times apart, a row is copied about five times.
	mergeFanIn = 6
	// A segment past either size gains too little from a merge.
	settledRows   = maxSegmentRows / 4
	settledMemory = 64 << 20
	// A statement merges this many rows itself, in less time than waking a goroutine takes.
	inlineMergeRows = 256
	// Past this many small segments, it merges whatever it must.
	maxSmallSegments = 40
)

func (p Part) isSettled() bool { return p.Live() >= settledRows || p.memory >= settledMemory }

// mergeable returns the parts that should be rewritten as one, the smallest such
// group first: a tier that is full, or a segment of which a fifth is dead.
func (v *Version) mergeable() []Part {
	var tiers [8][]Part
	var wasteful []Part
	for _, part := range v.Parts {
		if part.Tombstones() > part.Len()/5 && (wasteful == nil || part.Len() < wasteful[0].Len()) {
			wasteful = []Part{part}
		}
		if tier := bits.Len(uint(part.Live())) / 3; !part.isSettled() {
			tiers[tier] = append(tiers[tier], part)
		}
	}
	for _, tier := range tiers {
		if len(tier) >= mergeFanIn && (wasteful == nil || liveRows(tier) < liveRows(wasteful)) {
			return tier
		}
	}
	return wasteful
}

func liveRows(parts []Part) int { return (&Version{Parts: parts}).Rows() }

// tidy does the merges that a statement can afford, and reports whether others remain.
func (r *Reader) tidy(ctx context.Context, v *Version) (_ *Version, more bool, err error) {
	for group := v.mergeable(); group != nil; group = v.mergeable() {
		if liveRows(group) > inlineMergeRows && v.smallSegments() <= maxSmallSegments {
			return v, true, nil
		}
		merged, err := r.merge(ctx, v, group)
		if errors.Is(err, ErrOverLimit) || err == nil && !helps(group, merged) {
			return v, false, nil
		} else if err != nil {
			return nil, false, err
		}
		v = v.replace(group, merged)
	}
	return v, false, nil
}

// helps is false when the memory limit has cut a merge into as many pieces again.
func helps(group, merged []Part) bool { return len(merged) < len(group) || len(group) == 1 }

func (v *Version) smallSegments() int {
	n := 0
	for _, part := range v.Parts {
		if !part.isSettled() {
			n++
		}
	}
	return n
}

// compact does all the merges that the shared version needs. Statements go on
// deriving from it meanwhile.
func (r *Reader) compact(ctx context.Context) error {
	for {
		v := r.shared.head.Load()
		if !v.has(r.table.Identity) || v.mergeable() == nil {
			return nil
		}
		group := v.mergeable()
		merged, err := r.merge(ctx, v, group)
		if errors.Is(err, ErrOverLimit) || err == nil && !helps(group, merged) {
			return nil
		} else if err != nil {
			return err
		}
		for !r.shared.head.CompareAndSwap(v, v.replace(group, merged)) {
			if v = r.shared.head.Load(); v == nil {
				return nil
			}
		}
	}
}

func (r *Reader) merge(ctx context.Context, v *Version, group []Part) ([]Part, error) {
	w := writer{columns: r.table.Columns, room: r.room() - v.Memory()}
	row := make([][]byte, len(w.columns))
	for i, at := range liveInOrder(group) {
		part := group[at.part]
		for c, column := range part.Columns {
			row[c] = column.Entry(at.slot)
		}
		if err := w.put(ctx, part.key(at.slot), row); err != nil {
			return nil, err
		}
		if i%4096 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	err := w.seal(ctx)
	return w.parts, err
}

type location struct{ part, slot uint32 }

func liveInOrder(group []Part) []location {
	live := make([]location, 0, liveRows(group))
	// Rows that were appended then need no further sorting.
	slices.SortFunc(group, func(a, b Part) int { return cmp.Compare(a.first, b.first) })
	for i, part := range group {
		for slot := range uint32(part.Len()) {
			if part.isLive(slot) {
				live = append(live, location{uint32(i), slot})
			}
		}
	}
	if len(group[0].sorted) == 0 {
		slices.SortFunc(live, func(a, b location) int {
			return cmp.Compare(group[a.part].Rowid(a.slot), group[b.part].Rowid(b.slot))
		})
	}
	return live
}

// replace returns v with merged in place of group, which may come from an earlier
// version. It returns v itself if v does not descend from that one.
func (v *Version) replace(group, merged []Part) *Version {
	next, fresh := *v, Version{Parts: merged}
	next.Parts = slices.Clone(v.Parts)
	killed := make([][]uint32, len(merged))
	for _, old := range group {
		i := slices.IndexFunc(next.Parts, func(p Part) bool { return p.Segment == old.Segment })
		if i < 0 {
			return v
		}
		since, descends := next.Parts[i].deadSince(old)
		if !descends {
			return v
		}
		for slot := range roaring.Values(since) {
			part, slot := fresh.locate(old.key(slot))
			killed[part] = append(killed[part], slot)
		}
		next.Parts = slices.Delete(next.Parts, i, i+1)
	}
	for i, part := range merged {
		if part = part.kill(killed[i]); part.Live() > 0 {
			next.Parts = append(next.Parts, part)
		}
	}
	return &next
}

func (p Part) deadSince(old Part) (since *roaring.Bitmap, descends bool) {
	switch {
	case p.Dead == nil:
		return roaring.New(), old.Dead == nil
	case old.Dead == nil:
		return p.Dead, true
	}
	return roaring.AndNot(p.Dead, old.Dead), int(p.Dead.AndCardinality(old.Dead)) == old.Tombstones()
}

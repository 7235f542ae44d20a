package visibility

import (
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
	tierBits   = 3
	tiers      = 8
	// A segment is rewritten once one in so many of its slots is dead.
	maxDeadShare = 5
	// A segment past either size gains too little from a merge.
	settledRows   = maxSegmentRows / 4
	settledMemory = 64 << 20
	// A statement merges this many rows itself, in less time than waking a goroutine takes.
	inlineMergeRows = 256
	// Past this many small segments, it merges whatever it must.
	maxSmallSegments = 40
)

// errNoGain reports a merge that the memory limit has stopped, or has cut into as many
// pieces again.
var errNoGain = errors.New("the merge gains nothing")

func (p Part) isSettled() bool  { return p.Live() >= settledRows || p.memory >= settledMemory }
func (p Part) isWasteful() bool { return p.Tombstones() > p.Len()/maxDeadShare }

// tier returns the class of sizes that a part merges within, or -1 if it is to be left alone.
func (p Part) tier() int {
	if p.isSettled() || p.isBeingRefined() {
		return -1
	}
	return bits.Len(uint(p.Live())) / tierBits
}

// mergeable returns the parts that should be rewritten as one, or nil. That is a tier
// that is full or a wasteful segment, whichever has the fewest rows.
func (v *Version) mergeable() []Part {
	tier, wasteful := v.lowestFullTier(), v.smallestWasteful()
	if wasteful == nil || tier != nil && liveRows(tier) < liveRows(wasteful) {
		return tier
	}
	return wasteful
}

func (v *Version) lowestFullTier() []Part {
	var counts [tiers]int
	for _, part := range v.Parts {
		if tier := part.tier(); tier >= 0 {
			counts[tier]++
		}
	}
	full := slices.IndexFunc(counts[:], func(count int) bool { return count >= mergeFanIn })
	if full < 0 {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(v.Parts), func(p Part) bool { return p.tier() != full })
}

func (v *Version) smallestWasteful() (smallest []Part) {
	for _, part := range v.Parts {
		if !part.isWasteful() || part.isBeingRefined() {
			continue
		}
		if smallest == nil || part.Len() < smallest[0].Len() {
			smallest = []Part{part}
		}
	}
	return smallest
}

func (v *Version) smallSegments() int {
	n := 0
	for _, part := range v.Parts {
		if !part.isSettled() {
			n++
		}
	}
	return n
}

// tidy does the merges that a statement can afford, and reports whether others remain.
func (r *Reader) tidy(ctx context.Context, v *Version) (_ *Version, more bool, err error) {
	for group := v.mergeable(); group != nil; group = v.mergeable() {
		if liveRows(group) > inlineMergeRows && v.smallSegments() <= maxSmallSegments {
			return v, true, nil
		}
		merged, err := r.merge(ctx, v, group)
		if errors.Is(err, errNoGain) {
			break
		}
		if err != nil {
			return nil, false, err
		}
		v = v.replace(group, merged)
	}
	return v, false, nil
}

// compact does the merges that the shared version needs, until one fails: a version
// that is not merged serves as well. Statements go on deriving from it meanwhile.
func (r *Reader) compact(ctx context.Context) {
	defer r.startRefining()
	for v := r.shared.head.Load(); v.has(r.table.Identity); v = r.shared.head.Load() {
		group := v.mergeable()
		if group == nil {
			return
		}
		merged, err := r.merge(ctx, v, group)
		if err != nil {
			return
		}
		r.shared.edit(func(head *Version) *Version { return head.replace(group, merged) })
	}
}

func (r *Reader) merge(ctx context.Context, v *Version, group []Part) ([]Part, error) {
	merged, err := rewrite(ctx, group, maxSegmentRows, r.room()-v.Memory())
	isAsMany := len(group) > 1 && len(merged) >= len(group)
	if errors.Is(err, ErrOverLimit) || isAsMany {
		return nil, errNoGain
	}
	return merged, err
}

// replace returns v with merged in place of group, which may come from an earlier
// version. It returns v itself if v does not descend from that one.
func (v *Version) replace(group, merged []Part) *Version {
	parts, fresh := slices.Clone(v.Parts), Version{Parts: merged}
	killed := make([][]uint32, len(merged))
	for _, old := range group {
		i := slices.IndexFunc(parts, func(p Part) bool { return p.Segment == old.Segment })
		if i < 0 {
			return v
		}
		since, descends := parts[i].deadSince(old)
		if !descends {
			return v
		}
		for slot := range roaring.Values(since) {
			part, slot := fresh.Locate(old.Key(slot))
			killed[part] = append(killed[part], slot)
		}
		parts = slices.Delete(parts, i, i+1)
	}
	return v.withParts(appendSurvivors(parts, merged, killed))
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

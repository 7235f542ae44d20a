package visibility

import (
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/method"
)

// Version is a table's rows at one position, and those of its indexes that are
// loaded. It never changes.
type Version struct {
	Parts   []Part
	Changes Changes

	identity int64
	history  history
}

// Changes counts the rows that have changed since the table was first indexed.
type Changes struct{ Inserts, Updates, Deletes int64 }

// Part is a segment, and its slots whose rows have been changed or deleted.
type Part struct {
	*Segment
	Dead *roaring.Bitmap // nil when there are none
}

// Column returns a part's column of one of the indexes that were asked for.
func (p Part) Column(c *catalog.Column) method.Column { return p.column(c.ID).data }

// Tombstones returns the number of dead slots.
func (p Part) Tombstones() int {
	if p.Dead == nil {
		return 0
	}
	return int(p.Dead.GetCardinality())
}

// Live returns the number of slots that are not dead.
func (p Part) Live() int { return p.Len() - p.Tombstones() }

func (p Part) isLive(slot uint32) bool { return p.Dead == nil || !p.Dead.Contains(slot) }

func (p Part) kill(slots []uint32) Part {
	if len(slots) == 0 {
		return p
	}
	dead := roaring.BitmapOf(slots...)
	if p.Dead != nil {
		dead = roaring.Or(p.Dead, dead)
	}
	return Part{p.Segment, dead}
}

func liveRows(parts []Part) int {
	rows := 0
	for _, part := range parts {
		rows += part.Live()
	}
	return rows
}

// Rows returns the number of rows in the table.
func (v *Version) Rows() int { return liveRows(v.Parts) }

// Tombstones returns the number of dead slots.
func (v *Version) Tombstones() int {
	dead := 0
	for _, part := range v.Parts {
		dead += part.Tombstones()
	}
	return dead
}

// Memory returns the bytes that the version holds. It may be nil.
func (v *Version) Memory() int {
	if v == nil {
		return 0
	}
	bytes := v.history.memory()
	for _, part := range v.Parts {
		bytes += part.memory
		if part.Dead != nil {
			bytes += int(part.Dead.GetSizeInBytes())
		}
	}
	return bytes
}

// memoryOf returns the bytes of just these columns. The version may be nil.
func (v *Version) memoryOf(columns columnList) int {
	bytes := 0
	for _, c := range v.columns {
		if columns.has(c.id) {
			bytes += c.memory
		}
	}
	return bytes
}

// Seq returns the sequence number of the version's position.
func (v *Version) Seq() int64 { return v.history.last().Seq }

// Locate returns the part and slot in which a key is live, or a part of -1.
func (v *Version) Locate(key heap.Key) (part int, slot uint32) {
	for i, part := range v.Parts {
		if slot, found := part.find(key); found && part.isLive(slot) {
			return i, slot
		}
	}
	return -1, 0
}

func (v *Version) has(identity int64) bool { return v != nil && v.identity == identity }

// hasLoaded reports whether a column can be searched. The version may be nil.
func (v *Version) hasLoaded(c *catalog.Column) bool {
	return v != nil && !slices.ContainsFunc(v.Parts, func(p Part) bool { return !p.column(c.ID).isLoaded() })
}

// serves reports whether the version has an identity, and all of the columns loaded.
func (v *Version) serves(identity int64, columns columnList) bool {
	return v.has(identity) && !slices.ContainsFunc(columns, func(c *catalog.Column) bool { return !v.hasLoaded(c) })
}

// unbuilt returns the number of rows for which a column is neither loaded nor stored.
func (v *Version) unbuilt(c *catalog.Column) int {
	rows := 0
	for _, part := range v.Parts {
		if part.column(c.ID) == nil {
			rows += part.Live()
		}
	}
	return rows
}

// columns yields each column of each part. The version may be nil.
func (v *Version) columns(yield func(Part, *column) bool) {
	if v == nil {
		return
	}
	for _, part := range v.Parts {
		for _, c := range part.columns {
			if !yield(part, c) {
				return
			}
		}
	}
}

// withParts returns a version of the same position.
func (v *Version) withParts(parts []Part) *Version {
	next := *v
	next.Parts = parts
	return &next
}

// mapColumns applies Segment.mapColumns to each part. If nothing changes, it returns v.
func (v *Version) mapColumns(change func(*column) *column) *Version {
	next := v
	for i, part := range v.Parts {
		segment := part.mapColumns(change)
		if segment == part.Segment {
			continue
		}
		if next == v {
			next = v.withParts(slices.Clone(v.Parts))
		}
		next.Parts[i].Segment = segment
	}
	return next
}

// keeping returns the version without the columns that fail a test.
func (v *Version) keeping(test func(*column) bool) *Version {
	return v.mapColumns(func(c *column) *column {
		if test(c) {
			return c
		}
		return nil
	})
}

// only returns the version without any column but these.
func (v *Version) only(columns columnList) *Version {
	return v.keeping(func(c *column) bool { return columns.has(c.id) })
}

// unloading returns the version with these columns left to the checkpoint.
func (v *Version) unloading(columns columnList) *Version {
	return v.mapColumns(func(c *column) *column {
		if columns.has(c.id) {
			return c.unloaded()
		}
		return c
	})
}

// adopting returns the version with what another has loaded or refined of the same
// blobs. The other may be nil.
func (v *Version) adopting(other *Version) *Version {
	better := map[int64]*column{}
	for _, c := range other.columns {
		if c.isLoaded() {
			better[c.blob.id], better[c.refines] = c, c
		}
	}
	return v.mapColumns(func(c *column) *column {
		if found := better[c.blob.id]; found != nil && found.id == c.id {
			return found
		}
		return c
	})
}

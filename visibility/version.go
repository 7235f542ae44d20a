package visibility

import (
	"bytes"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/heap"
)

// Version is a table's indexes at one position. It never changes.
type Version struct {
	Parts []Part
	// Changes counts the rows that have changed since the indexes were built.
	Changes struct{ Inserts, Updates, Deletes int64 }

	identity int64
	history  history
}

// Part is a segment, and its slots whose rows have been changed or deleted.
type Part struct {
	*Segment
	Dead *roaring.Bitmap // nil when there are none
}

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

// holds reports whether a slot has just these entries.
func (p Part) holds(slot uint32, row [][]byte) bool {
	for i, column := range p.Columns {
		if entry := column.Entry(slot); !bytes.Equal(entry, row[i]) || (entry == nil) != (row[i] == nil) {
			return false
		}
	}
	return true
}

// Rows returns the number of rows in the table.
func (v *Version) Rows() int {
	rows := 0
	for _, part := range v.Parts {
		rows += part.Live()
	}
	return rows
}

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
		if bytes += part.memory; part.Dead != nil {
			bytes += int(part.Dead.GetSizeInBytes())
		}
	}
	return bytes
}

// ColumnMemory returns the bytes of one column, with its share of the rest.
func (v *Version) ColumnMemory(column int) int {
	own, rest, columns := 0, v.Memory(), 1
	for _, part := range v.Parts {
		own, columns = own+part.Columns[column].Size(), len(part.Columns)
		rest -= part.memory - part.size()
	}
	return own + rest/columns
}

// Seq returns the sequence number of the version's position.
func (v *Version) Seq() int64 { return v.history.last().Seq }

func (v *Version) has(identity int64) bool { return v != nil && v.identity == identity }

func (v *Version) isAt(identity int64, position heap.Position) bool {
	return v.has(identity) && v.history.last() == position
}

// locate returns the part and slot in which a key is live, or a part of -1.
func (v *Version) locate(key heap.Key) (part int, slot uint32) {
	for i, part := range v.Parts {
		if slot, found := part.find(key); found && part.isLive(slot) {
			return i, slot
		}
	}
	return -1, 0
}

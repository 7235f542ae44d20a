package catalog

import (
	"encoding/binary"
	"hash/crc32"
	"strings"

	"github.com/biscuitsql/biscuitsql/heap"
)

// history is what is known of a schema's changes since the driver last stamped it.
// Triggers that look right today may have been missing yesterday, so only the
// history tells whether a log is complete.
type history uint8

const (
	// unknown changes may have renumbered rows, or let writes pass the triggers.
	unknown history = iota
	// onlyCreations have added objects, all of which are still there to be seen.
	onlyCreations
	// followed says that the driver has just made the one change, under its lock.
	followed
	unchanged
)

// hashObjects hashes each beginning of the list of objects that ends after a place.
// It uses CRC-32 with two polynomials, which processors compute at the speed of memory.
func (s *snapshot) hashObjects(from int) {
	if from == 0 {
		s.hashes = append(make([]uint64, 0, len(s.objects)+1), 0)
	}
	hash := s.hashes[from]
	var buffer []byte
	for _, o := range s.objects[from:] {
		buffer = binary.LittleEndian.AppendUint64(buffer[:0], uint64(o.Root))
		buffer = append(append(buffer, o.Name...), 0)
		buffer = append(append(buffer, o.SQL...), 0)
		high, low := crc32.Update(uint32(hash>>32), castagnoli, buffer), crc32.Update(uint32(hash), crc32.IEEETable, buffer)
		hash = uint64(high)<<32 | uint64(low)
		s.hashes = append(s.hashes, hash)
	}
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// stampAt returns the stamp of a schema that had the first n objects, and a version.
func (s *snapshot) stampAt(n int, version int64) int64 {
	const odd = 0x9e3779b97f4a7c15 // spreads the version over all bits
	return int64(s.hashes[n] + uint64(version)*odd)
}

func (s *snapshot) stamp() int64 { return s.stampAt(len(s.objects), s.version) }

// historySince compares the schema with the one that had a stamp.
//
// SQLite appends each new object, and counts each statement that changes the schema.
// So take n objects off the end, and n off the count. If that gives the stamp, there
// have been n statements, and each was needed to create one of those objects. None
// is left over for a VACUUM, or for anything that was done and then undone.
func (s *snapshot) historySince(stamp int64) history {
	if !s.hasCatalog {
		return unknown
	}
	if stamp == s.stamp() {
		return unchanged
	}
	version := s.version
	for n := len(s.objects) - 1; n >= 0 && !isVirtual(s.objects[n]); n-- {
		if takesAStatement(s.objects[n]) {
			version--
		}
		if version < s.version && stamp == s.stampAt(n, version) {
			return onlyCreations
		}
	}
	return unknown
}

// takesAStatement is false for what SQLite adds by itself, such as the index of a
// UNIQUE column.
func takesAStatement(o heap.Object) bool { return !strings.HasPrefix(o.Name, "sqlite_") }

func statementsFor(objects heap.Objects) (n int64) {
	for _, o := range objects {
		if takesAStatement(o) {
			n++
		}
	}
	return n
}

// isVirtual picks the tables whose modules may do anything as they are created.
func isVirtual(o heap.Object) bool { return o.Type == "table" && o.Root == 0 }

// identity returns a resolved table's Identity.
func (c *Catalog) identity(t *Table) int64 {
	switch r := t.record; {
	case r == nil:
		return 0 // Save gives it one.
	case r.recovered:
		return c.schema.stamp()
	case c.history == unchanged, c.history == followed:
		return r.epoch
	case c.history == onlyCreations && t.Heap != nil && t.Heap.StableKey:
		// Restoring a backup sets the count to anything, and so could hide a VACUUM.
		// That is no matter to a table whose keys a VACUUM keeps.
		return r.epoch
	default:
		return r.epoch ^ c.schema.stamp()
	}
}

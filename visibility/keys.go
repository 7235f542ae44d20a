package visibility

import (
	"bytes"
	"io"
	"slices"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/arrays"
)

// Rowids are kept as runs if those are this long on average. Finding a slot's run is a
// binary search, which must buy a good deal of memory.
const minMeanRun = 16

// keys maps a segment's slots to its rows' keys and back. Rowids ascend with the slots.
// Its blob is these arrays:
//
//	int64   the number of slots, and the first rowid
//	int64   each slot's rowid, or each run's first, or nothing if they have no gaps
//	uint32  each run's first slot, or nothing
//	byte    primary keys, then uint32 their ends, then uint32 their order; or three times nothing
type keys struct {
	count     int
	first     int64
	rowids    []int64
	runStarts []uint32

	encoded arrays.Strings
	sorted  []uint32 // the slots in the order of their encoded keys
}

func (k *keys) add(key heap.Key) {
	switch {
	case key.Encoded != "":
		k.encoded.Add([]byte(key.Encoded))
	case k.count == 0:
		k.first = key.Rowid
	case k.rowids != nil || key.Rowid != k.first+int64(k.count):
		for len(k.rowids) < k.count {
			k.rowids = append(k.rowids, k.first+int64(len(k.rowids)))
		}
		k.rowids = append(arrays.Grow(k.rowids, 1), key.Rowid)
	}
	k.count++
}

func (k *keys) seal() {
	k.findRuns()
	k.rowids, k.runStarts, k.encoded = arrays.Trim(k.rowids), arrays.Trim(k.runStarts), k.encoded.Trimmed()
	k.sorted = make([]uint32, k.encoded.Len())
	for slot := range k.sorted {
		k.sorted[slot] = uint32(slot)
	}
	slices.SortFunc(k.sorted, func(a, b uint32) int { return k.compare(a, k.encoded.At(int(b))) })
}

func (k *keys) findRuns() {
	var firsts []int64
	var starts []uint32
	for slot, rowid := range k.rowids {
		if slot > 0 && rowid == k.rowids[slot-1]+1 {
			continue
		}
		if len(starts) >= k.count/minMeanRun {
			return
		}
		firsts, starts = append(firsts, rowid), append(starts, uint32(slot))
	}
	k.rowids, k.runStarts = firsts, starts
}

func (k *keys) compare(slot uint32, encoded []byte) int {
	return bytes.Compare(k.encoded.At(int(slot)), encoded)
}

func (k *keys) isWithoutRowid() bool { return len(k.sorted) > 0 }

// Len returns the number of slots.
func (k *keys) Len() int { return k.count }

// Rowid returns a slot's rowid, in a table that has them.
func (k *keys) Rowid(slot uint32) int64 {
	switch {
	case k.rowids == nil:
		return k.first + int64(slot)
	case k.runStarts == nil:
		return k.rowids[slot]
	}
	run := lastAtMost(k.runStarts, slot)
	return k.rowids[run] + int64(slot-k.runStarts[run])
}

// lastAtMost returns the place of the last number that is not above n.
func lastAtMost[T uint32 | int64](ascending []T, n T) int {
	i, found := slices.BinarySearch(ascending, n)
	if found {
		return i
	}
	return i - 1
}

func (k *keys) runLength(run int) int64 {
	if run+1 < len(k.runStarts) {
		return int64(k.runStarts[run+1]) - int64(k.runStarts[run])
	}
	return int64(k.count) - int64(k.runStarts[run])
}

// Encoded returns a slot's primary key, in a table without rowids.
func (k *keys) Encoded(slot uint32) []byte { return k.encoded.At(int(slot)) }

// Key returns a slot's key.
func (k *keys) Key(slot uint32) heap.Key {
	if k.isWithoutRowid() {
		return heap.Key{Encoded: string(k.Encoded(slot))}
	}
	return heap.Key{Rowid: k.Rowid(slot)}
}

func (k *keys) find(key heap.Key) (slot uint32, found bool) {
	switch {
	case k.isWithoutRowid():
		i, found := slices.BinarySearchFunc(k.sorted, []byte(key.Encoded), k.compare)
		return k.sorted[min(i, k.count-1)], found
	case key.Rowid < k.first:
		return 0, false
	case k.runStarts != nil:
		run := lastAtMost(k.rowids, key.Rowid)
		offset := uint64(key.Rowid - k.rowids[run])
		return k.runStarts[run] + uint32(offset), offset < uint64(k.runLength(run))
	case key.Rowid > k.Rowid(uint32(k.count-1)):
		return 0, false
	case k.rowids == nil:
		return uint32(key.Rowid - k.first), true
	}
	i, found := slices.BinarySearch(k.rowids, key.Rowid)
	return uint32(i), found
}

func (k *keys) size() int {
	return arrays.Size(k.rowids) + arrays.Size(k.runStarts) + k.encoded.Size() + arrays.Size(k.sorted)
}

// WriteTo writes the blob.
func (k *keys) WriteTo(to io.Writer) (int64, error) {
	w := &arrays.Writer{To: to}
	arrays.Put(w, []int64{int64(k.count), k.first})
	arrays.Put(w, k.rowids)
	arrays.Put(w, k.runStarts)
	arrays.PutStrings(w, k.encoded)
	arrays.Put(w, k.sorted)
	return w.Written, w.Err
}

func decodeKeys(data []byte, withoutRowid bool) (*keys, error) {
	r, k := arrays.NewReader(data), &keys{}
	head := arrays.Get[int64](r)
	k.rowids, k.runStarts = arrays.Get[int64](r), arrays.Get[uint32](r)
	k.encoded, k.sorted = arrays.GetStrings(r), arrays.Get[uint32](r)
	r.Require(len(head) == 2 && head[0] > 0 && head[0] <= maxSegmentRows)
	if r.Close() != nil {
		return nil, errBadCheckpoint
	}
	k.count, k.first = int(head[0]), head[1]
	isSound := k.hasSoundRowids
	if withoutRowid {
		isSound = k.hasSoundPrimaryKeys
	}
	if !isSound() {
		return nil, errBadCheckpoint
	}
	return k, nil
}

func (k *keys) hasSoundPrimaryKeys() bool {
	if k.encoded.Len() != k.count || len(k.sorted) != k.count || !arrays.Below(k.sorted, k.count) {
		return false
	}
	var last []byte
	for _, slot := range k.sorted {
		if k.compare(slot, last) <= 0 {
			return false
		}
		last = k.Encoded(slot)
	}
	return true
}

func (k *keys) hasSoundRowids() bool {
	switch {
	case k.sorted != nil:
		return false
	case k.rowids == nil:
		return k.runStarts == nil && k.Rowid(uint32(k.count-1)) >= k.first
	case k.rowids[0] != k.first || !ascends(k.rowids):
		return false
	case k.runStarts == nil:
		return len(k.rowids) == k.count
	}
	return k.hasSoundRuns()
}

func (k *keys) hasSoundRuns() bool {
	if len(k.runStarts) != len(k.rowids) || k.runStarts[0] != 0 {
		return false
	}
	for run, first := range k.rowids {
		last := first + k.runLength(run) - 1
		overlapsNext := run+1 < len(k.rowids) && last >= k.rowids[run+1]
		if k.runLength(run) <= 0 || last < first || overlapsNext {
			return false
		}
	}
	return true
}

func ascends(rowids []int64) bool {
	for i := 1; i < len(rowids); i++ {
		if rowids[i] <= rowids[i-1] {
			return false
		}
	}
	return true
}

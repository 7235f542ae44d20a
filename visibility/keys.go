package visibility

import (
	"bytes"
	"slices"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/arrays"
)

// keys maps a segment's slots to its rows' keys and back. Rowids ascend with the
// slots, and take no memory while they have no gaps.
type keys struct {
	count  int
	first  int64
	rowids []int64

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
	k.rowids, k.encoded = arrays.Trim(k.rowids), k.encoded.Trimmed()
	k.sorted = make([]uint32, k.encoded.Len())
	for slot := range k.sorted {
		k.sorted[slot] = uint32(slot)
	}
	slices.SortFunc(k.sorted, func(a, b uint32) int { return k.compare(a, k.encoded.At(int(b))) })
}

func (k *keys) compare(slot uint32, encoded []byte) int {
	return bytes.Compare(k.encoded.At(int(slot)), encoded)
}

// Len returns the number of slots.
func (k *keys) Len() int { return k.count }

// Rowid returns a slot's rowid, in a table that has them.
func (k *keys) Rowid(slot uint32) int64 {
	if k.rowids != nil {
		return k.rowids[slot]
	}
	return k.first + int64(slot)
}

// Encoded returns a slot's primary key, in a table without rowids.
func (k *keys) Encoded(slot uint32) []byte { return k.encoded.At(int(slot)) }

func (k *keys) key(slot uint32) heap.Key {
	if len(k.sorted) > 0 {
		return heap.Key{Encoded: string(k.Encoded(slot))}
	}
	return heap.Key{Rowid: k.Rowid(slot)}
}

func (k *keys) find(key heap.Key) (slot uint32, found bool) {
	if len(k.sorted) > 0 {
		i, found := slices.BinarySearchFunc(k.sorted, []byte(key.Encoded), k.compare)
		return k.sorted[min(i, k.count-1)], found
	}
	if key.Rowid < k.first || key.Rowid > k.Rowid(uint32(k.count-1)) {
		return 0, false
	}
	if k.rowids == nil {
		return uint32(key.Rowid - k.first), true
	}
	i, found := slices.BinarySearch(k.rowids, key.Rowid)
	return uint32(i), found
}

func (k *keys) size() int { return arrays.Size(k.rowids) + k.encoded.Size() + arrays.Size(k.sorted) }

func (k *keys) write(w *arrays.Writer) {
	arrays.Put(w, []int64{int64(k.count), k.first})
	arrays.Put(w, k.rowids)
	arrays.PutStrings(w, k.encoded)
	arrays.Put(w, k.sorted)
}

func (k *keys) read(r *arrays.Reader, withoutRowid bool) {
	head := arrays.Get[int64](r)
	k.rowids, k.encoded, k.sorted = arrays.Get[int64](r), arrays.GetStrings(r), arrays.Get[uint32](r)
	if !r.Require(len(head) == 2 && head[0] > 0 && head[0] <= maxSegmentRows) {
		return
	}
	k.count, k.first = int(head[0]), head[1]
	if withoutRowid {
		r.Require(k.encoded.Len() == k.count && len(k.sorted) == k.count && arrays.Below(k.sorted, k.count) && k.encodedAscend())
	} else {
		r.Require(k.sorted == nil && (k.rowids == nil || len(k.rowids) == k.count) && k.rowidsAscend())
	}
}

func (k *keys) encodedAscend() bool {
	var last []byte
	for _, slot := range k.sorted {
		if k.compare(slot, last) <= 0 {
			return false
		}
		last = k.Encoded(slot)
	}
	return true
}

func (k *keys) rowidsAscend() bool {
	for i := 1; i < len(k.rowids); i++ {
		if k.rowids[i] <= k.rowids[i-1] {
			return false
		}
	}
	return k.Rowid(0) == k.first && k.Rowid(uint32(k.count-1)) >= k.first
}

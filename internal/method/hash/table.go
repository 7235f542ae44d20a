package hash

import (
	"cmp"
	"context"
	"encoding/binary"
	"io"
	"slices"
	"sort"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
	"github.com/biscuitsql/biscuitsql/internal/dictionary"
	"github.com/biscuitsql/biscuitsql/internal/method"
)

// table is a segment's hash table. It is stored as its three arrays.
type table struct {
	hashes []uint32 // of each row
	// rows is sorted by hash, and then by row. Those of bucket b, which the high bits
	// of a hash choose, are rows[starts[b]:starts[b+1]].
	rows, starts []uint32
}

// With this many rows to a bucket, a table takes ten bytes for a row.
const bucketRows = 2

func bucketsFor(rows int) int { return rows/bucketRows + 1 }

func (t *table) bucketOf(hash uint32) uint32 {
	return uint32(uint64(hash) * uint64(bucketsFor(t.Len())) >> 32)
}

func (t *table) bucket(b uint32) []uint32 { return t.rows[t.starts[b]:t.starts[b+1]] }

func (t *table) compare(a, b uint32) int {
	return cmp.Or(cmp.Compare(t.hashes[a], t.hashes[b]), cmp.Compare(a, b))
}

func (t *table) rowsWith(hash uint32) []uint32 {
	rows := t.bucket(t.bucketOf(hash))
	rows = rows[sort.Search(len(rows), func(i int) bool { return t.hashes[rows[i]] >= hash }):]
	return rows[:sort.Search(len(rows), func(i int) bool { return t.hashes[rows[i]] > hash })]
}

func (t *table) Len() int { return len(t.hashes) }

func (t *table) Size() int {
	return arrays.Size(t.hashes) + arrays.Size(t.rows) + arrays.Size(t.starts)
}

func (t *table) Entry(row uint32) []byte { return entryOf(nil, t.hashes[row]) }

func (t *table) Check() string {
	for row, hash := range t.hashes {
		if _, found := slices.BinarySearch(t.rowsWith(hash), uint32(row)); !found {
			return "a row is not in its bucket"
		}
	}
	return ""
}

func (t *table) WriteTo(to io.Writer) (int64, error) {
	w := &arrays.Writer{To: to}
	arrays.Put(w, t.hashes)
	arrays.Put(w, t.rows)
	arrays.Put(w, t.starts)
	return w.Written, w.Err
}

// Load implements method.Indexer.
func (indexer) Load(data []byte) (method.Column, error) {
	r := arrays.NewReader(data)
	t := &table{arrays.Get[uint32](r), arrays.Get[uint32](r), arrays.Get[uint32](r)}
	r.Require(len(t.rows) == t.Len() && arrays.Below(t.rows, t.Len()))
	r.Require(len(t.starts) == bucketsFor(t.Len())+1 && slices.IsSorted(t.starts) && arrays.Below(t.starts, t.Len()+1))
	if err := r.Close(); err != nil {
		return nil, err
	}
	return t, nil
}

type builder struct{ hashes []uint32 }

func (b *builder) Add(entry []byte) {
	hash := uint32(nullHash)
	if entry != nil {
		hash = binary.BigEndian.Uint32(entry)
	}
	b.hashes = append(arrays.Grow(b.hashes, 1), hash)
}

func (b *builder) Size() int { return arrays.Size(b.hashes) }

func (b *builder) Build(ctx context.Context) (method.Column, error) {
	t := &table{hashes: arrays.Trim(b.hashes)}
	buckets := make([]uint32, t.Len())
	for row, hash := range t.hashes {
		buckets[row] = t.bucketOf(hash)
	}
	t.starts, t.rows = dictionary.Invert(buckets, bucketsFor(t.Len()))
	for bucket := range uint32(bucketsFor(t.Len())) {
		slices.SortFunc(t.bucket(bucket), t.compare)
	}
	return t, ctx.Err()
}

package lsm

import (
	"bytes"
	"context"
	"encoding/binary"
	"io"
	"slices"
	"sort"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/method/compare"
)

// run is a segment's sort keys in order. It is stored as keys, rows and bloom.
type run struct {
	keys  arrays.Strings
	rows  []uint32 // the row at each place
	bloom bloom

	places []uint32 // the place of each row
	// fences has the head of every fenceStride-th key. They are few enough to stay in
	// the cache, so a search misses it only between two of them.
	fences []uint64
}

const fenceStride = 16

// head returns a key's first eight bytes. Heads ascend with the keys, though not strictly.
func head(key []byte) uint64 {
	var first [8]byte
	copy(first[:], key)
	return binary.BigEndian.Uint64(first[:])
}

func newRun(keys arrays.Strings, rows []uint32, filter bloom) *run {
	r := &run{keys: keys, rows: rows, bloom: filter, places: make([]uint32, len(rows))}
	for place, row := range rows {
		r.places[row] = uint32(place)
	}
	r.fences = make([]uint64, (len(rows)+fenceStride-1)/fenceStride)
	for i := range r.fences {
		r.fences[i] = head(keys.At(i * fenceStride))
	}
	return r
}

// find returns the first place that is past a cut.
func (r *run) find(cut compare.KeyCut) int {
	if cut.Side == compare.End {
		return r.Len()
	}
	wanted := head(cut.Key)
	below, isShared := slices.BinarySearch(r.fences, wanted)
	above := below
	if isShared {
		above = sort.Search(len(r.fences), func(i int) bool { return r.fences[i] > wanted })
	}
	from, to := max(0, below-1)*fenceStride, min(above*fenceStride, r.Len())
	return from + sort.Search(to-from, func(i int) bool { return !cut.Follows(r.keys.At(from + i)) })
}

// span returns the places of a range's keys.
func (r *run) span(keys compare.KeyRange) compare.Span {
	if keys.IsPoint() && !r.bloom.mayHave(keys.From.Key) {
		return compare.Span{}
	}
	from := r.find(keys.From)
	// Most look-ups find one key or none.
	for to := from; to < from+2; to++ {
		if to == r.Len() || !keys.To.Follows(r.keys.At(to)) {
			return compare.Span{From: from, To: to}
		}
	}
	return compare.Span{From: from, To: r.find(keys.To)}
}

func (r *run) Len() int { return len(r.rows) }

func (r *run) Size() int {
	return r.keys.Size() + arrays.Size(r.rows) + arrays.Size(r.places) + arrays.Size(r.fences) + arrays.Size(r.bloom)
}

func (r *run) Entry(row uint32) []byte {
	if key := r.SortKey(row); len(key) > 0 {
		return key
	}
	return nil
}

func (r *run) Check() string {
	for place := range r.rows {
		switch key := r.keys.At(place); {
		case place > 0 && bytes.Compare(r.keys.At(place-1), key) > 0:
			return "a run is out of order"
		case !r.bloom.mayHave(key):
			return "a key is missing from the Bloom filter"
		}
	}
	return ""
}

func (r *run) WriteTo(to io.Writer) (int64, error) {
	w := &arrays.Writer{To: to}
	arrays.PutStrings(w, r.keys)
	arrays.Put(w, r.rows)
	arrays.Put(w, r.bloom)
	return w.Written, w.Err
}

// Load implements method.Indexer.
func (indexer) Load(data []byte) (method.Column, error) {
	r := arrays.NewReader(data)
	keys, rows, filter := arrays.GetStrings(r), arrays.Get[uint32](r), arrays.Get[uint64](r)
	r.Require(keys.Len() == len(rows) && arrays.Below(rows, len(rows)))
	if err := r.Close(); err != nil {
		return nil, err
	}
	loaded := newRun(keys, rows, filter)
	for row, place := range loaded.places {
		if int(rows[place]) != row {
			return nil, arrays.ErrMalformed // The row has no place.
		}
	}
	return loaded, nil
}

type builder struct {
	arrays.Strings
	hasBloom bool
}

func (b *builder) Build(ctx context.Context) (method.Column, error) {
	rows := b.Order()
	keys := arrays.Strings{Data: make([]byte, 0, len(b.Data)), Ends: make([]uint32, 0, len(rows))}
	for _, row := range rows {
		keys.Add(b.At(int(row)))
	}
	var filter bloom
	if b.hasBloom {
		filter = newBloom(&keys)
	}
	return newRun(keys, rows, filter), ctx.Err()
}

package lsm

import (
	"context"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/method/compare"
)

// SortKey implements compare.Sorted.
func (r *run) SortKey(row uint32) []byte { return r.keys.At(int(r.places[row])) }

// Having implements compare.Sorted.
func (r *run) Having(ctx context.Context, rows *roaring.Bitmap, key []byte) (*roaring.Bitmap, error) {
	point := compare.KeyRange{From: compare.KeyCut{Key: key, Side: compare.Before}, To: compare.KeyCut{Key: key, Side: compare.After}}
	return r.search([]compare.KeyRange{point}, nil).Narrow(ctx, rows.Clone(), 0, r.Len())
}

// First implements compare.Sorted. It walks the run until it has met k of the rows,
// unless they are so few that sorting them is quicker.
func (r *run) First(rows *roaring.Bitmap, k int, descending bool) []uint32 {
	const stepsPerSorted = 64
	count := rows.GetCardinality()
	if count*count*stepsPerSorted <= uint64(min(k, r.Len()))*uint64(r.Len()) {
		return r.sortFirst(rows.ToArray(), k, descending)
	}
	place, step := 0, 1
	if descending {
		place, step = r.Len()-1, -1
	}
	var first []uint32
	words := method.Words(rows, r.Len())
	for ; len(first) < min(k, int(count)); place += step {
		if row := r.rows[place]; words[row/64]>>(row%64)&1 != 0 {
			first = append(first, row)
		}
	}
	return first
}

func (r *run) sortFirst(rows []uint32, k int, descending bool) []uint32 {
	places := make([]uint32, len(rows))
	for i, row := range rows {
		places[i] = r.places[row]
	}
	slices.Sort(places)
	if descending {
		slices.Reverse(places)
	}
	first := rows[:min(k, len(rows))]
	for i := range first {
		first[i] = r.rows[places[i]]
	}
	return first
}

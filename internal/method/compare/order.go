package compare

import (
	"bytes"
	"context"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Sorted is a method.Column that can find its least and greatest rows. It speaks of
// values by their sort keys, as value.Collation makes them.
type Sorted interface {
	// First returns k of the rows, or all if there are fewer, such that no other row
	// comes before any of them. NULL is the least value.
	First(rows *roaring.Bitmap, k int, descending bool) []uint32
	SortKey(row uint32) []byte
	// Having returns those of the rows that have a sort key.
	Having(ctx context.Context, rows *roaring.Bitmap, key []byte) (*roaring.Bitmap, error)
}

// Ordering implements method.Orderer for a method whose columns are Sorted.
func (k Key) Ordering(by sql.Ordering, in method.Scope) *method.Order {
	if _, isKey := in.Key(by.Term); !isKey || !k.KnowsOrder(in.Settings()) {
		return nil
	}
	r := ranker{descending: by.Descending, nullsFirst: by.NullsFirst}
	return &method.Order{Bind: func(method.Binder) (method.Ranker, error) { return r, nil }}
}

type ranker struct{ descending, nullsFirst bool }

// candidate is one of a segment's own first rows.
type candidate struct {
	key     []byte
	segment int
	row     uint32
}

func (r ranker) compare(a, b candidate) int {
	order := bytes.Compare(a.key, b.key)
	reversed := r.descending
	if len(a.key) == 0 || len(b.key) == 0 {
		reversed = !r.nullsFirst
	}
	if reversed {
		return -order
	}
	return order
}

// Best implements method.Ranker.
func (r ranker) Best(ctx context.Context, segments []method.Segment, k int) ([]*roaring.Bitmap, error) {
	return method.BestOf(ctx, r, segments, k)
}

// Split implements method.Splitter.
func (r ranker) Split(ctx context.Context, segments []method.Segment, k int) (ahead, tied []*roaring.Bitmap, err error) {
	// One row more than k shows whether a segment has further ties.
	candidates, err := r.candidates(ctx, segments, k+1)
	if err != nil {
		return nil, nil, err
	}
	for range segments {
		ahead, tied = append(ahead, roaring.New()), append(tied, roaring.New())
	}
	if k <= 0 {
		return ahead, tied, nil
	}
	for _, c := range candidates {
		switch {
		case len(candidates) < k || r.compare(c, candidates[k-1]) < 0:
			ahead[c.segment].Add(c.row)
		case r.compare(c, candidates[k-1]) == 0:
			tied[c.segment].Add(c.row)
		}
	}
	for i, segment := range segments {
		if int(ahead[i].GetCardinality()+tied[i].GetCardinality()) <= k {
			continue
		}
		column, _ := segment.Column.(Sorted)
		tied[i], err = column.Having(ctx, segment.Rows, candidates[k-1].key)
		if err != nil {
			return nil, nil, err
		}
	}
	return ahead, tied, nil
}

// candidates returns, in order, at least the first k rows of each segment.
func (r ranker) candidates(ctx context.Context, segments []method.Segment, k int) (all []candidate, err error) {
	for i, segment := range segments {
		if segment.Rows.IsEmpty() {
			continue
		}
		column, _ := segment.Column.(Sorted)
		rows, err := r.first(ctx, column, segment.Rows, k)
		if err != nil {
			return nil, err
		}
		for _, row := range rows {
			all = append(all, candidate{column.SortKey(row), i, row})
		}
	}
	slices.SortFunc(all, r.compare)
	return all, nil
}

// first takes the NULLs apart if the ordering puts them above the other values.
func (r ranker) first(ctx context.Context, column Sorted, rows *roaring.Bitmap, k int) ([]uint32, error) {
	if r.nullsFirst != r.descending {
		return column.First(rows, k, r.descending), ctx.Err()
	}
	nulls, err := column.Having(ctx, rows, nil)
	if err != nil {
		return nil, err
	}
	return append(column.First(roaring.AndNot(rows, nulls), k, r.descending), column.First(nulls, k, false)...), nil
}

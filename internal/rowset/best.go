package rowset

import (
	"cmp"
	"context"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/internal/method"
)

// Order is the first terms of an ORDER BY.
type Order struct {
	Keys []SortKey
	// Rowids is 1 if rows that tie on all keys come in the order of their rowids, -1 if
	// they come in its reverse, and 0 if that is not known.
	Rowids int
}

// SortKey is a term of ORDER BY that a column ranks by.
type SortKey struct {
	Column *catalog.Column
	Ranker method.Ranker
}

// parted has some rows of each part.
type parted []*roaring.Bitmap

func (p parted) count() (rows int) {
	for _, some := range p {
		rows += int(some.GetCardinality())
	}
	return rows
}

// add takes a list that may be short, or have nil for no rows.
func (p parted) add(more parted) {
	for i, rows := range more {
		if rows != nil {
			p[i].Or(rows)
		}
	}
}

// Best returns a filter for the first k rows of the set and their ties, and whether
// those are all of its rows.
func (s *Set) Best(ctx context.Context, order Order, k int) (best *Filter, isAll bool, err error) {
	all := make(parted, len(s.parts))
	for i := range all {
		all[i], err = s.all(ctx, i)
		if err != nil {
			return nil, false, err
		}
	}
	picked := s.noRows()
	if err := s.pick(ctx, picked, all, order, k); err != nil {
		return nil, false, err
	}
	return &Filter{Rows: picked}, picked.count() == all.count(), nil
}

func (s *Set) noRows() parted {
	none := make(parted, len(s.parts))
	for i := range none {
		none[i] = roaring.New()
	}
	return none
}

// pick adds the first k of some rows. Each key chooses among the ties that the one
// before it leaves, for as long as those are many.
func (s *Set) pick(ctx context.Context, picked, rows parted, order Order, k int) error {
	// SQLite sorts this many more rows in the time that another key takes.
	const fewTies = 16
	for _, key := range order.Keys {
		segments := make([]method.Segment, len(s.parts))
		for i, part := range s.parts {
			segments[i] = method.Segment{Column: part.Column(key.Column), Rows: rows[i]}
		}
		splitter, canSplit := key.Ranker.(method.Splitter)
		if !canSplit {
			found, err := key.Ranker.Best(ctx, segments, k)
			picked.add(found)
			return err
		}
		ahead, tied, err := splitter.Split(ctx, segments, k)
		if err != nil {
			return err
		}
		picked.add(ahead)
		rows, k = tied, k-parted(ahead).count()
		if rows.count() <= k+fewTies {
			picked.add(rows)
			return nil
		}
	}
	if order.Rowids != 0 {
		rows = s.firstByRowid(rows, k, order.Rowids)
	}
	picked.add(rows)
	return nil
}

// firstByRowid relies on a part's slots being in the order of their rowids.
func (s *Set) firstByRowid(rows parted, k, direction int) parted {
	type place struct {
		part int
		slot uint32
	}
	var places []place
	for part, slots := range rows {
		each := roaring.Values(slots)
		if direction < 0 {
			each = roaring.Backward(slots)
		}
		end := len(places) + k
		for slot := range each {
			if len(places) == end {
				break
			}
			places = append(places, place{part, slot})
		}
	}
	slices.SortFunc(places, func(a, b place) int {
		return direction * cmp.Compare(s.parts[a.part].Rowid(a.slot), s.parts[b.part].Rowid(b.slot))
	})
	first := s.noRows()
	for _, p := range places[:k] {
		first[p.part].Add(p.slot)
	}
	return first
}

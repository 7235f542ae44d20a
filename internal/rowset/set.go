package rowset

import (
	"context"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/visibility"
)

// Set is the rows of a version that pass a filter. It searches only when asked.
type Set struct {
	version  *visibility.Version
	parts    []visibility.Part
	searches []method.Search
	rowBytes int
	found    []*roaring.Bitmap // each part's rows, once they have all been needed
}

// New returns a set.
func New(v *visibility.Version, filter *Filter) *Set {
	s := &Set{version: v, parts: v.Parts, searches: make([]method.Search, len(v.Parts)), rowBytes: filter.rowBytes(v), found: filter.Rows}
	for i := range v.Parts {
		s.searches[i] = filter.over(v, i)
	}
	return s
}

// RowBytes guesses how much of a row a scan would read to test it.
func (s *Set) RowBytes() int { return s.rowBytes }

// Estimate guesses the number of rows.
func (s *Set) Estimate() int {
	rows := 0
	for _, search := range s.searches {
		rows += search.Estimate()
	}
	return rows
}

// Cost guesses the bytes of values that finding them all reads.
func (s *Set) Cost() int { return totalCost(s.searches) }

// Count returns the number of rows.
func (s *Set) Count(ctx context.Context) (int, error) {
	rows := 0
	for _, search := range s.searches {
		n, err := search.Count(ctx)
		if rows += n; err != nil {
			return 0, err
		}
	}
	return rows, nil
}

// all searches a part once, however often a statement reads the set.
func (s *Set) all(ctx context.Context, part int) (rows *roaring.Bitmap, err error) {
	if s.found == nil {
		s.found = make([]*roaring.Bitmap, len(s.parts))
	}
	if s.found[part] == nil {
		s.found[part], err = s.searches[part].Range(ctx, 0, s.parts[part].Len())
	}
	return s.found[part], err
}

// Has reports whether the set has a rowid.
func (s *Set) Has(ctx context.Context, rowid int64) (bool, error) {
	part, slot := s.version.Locate(heap.Key{Rowid: rowid})
	if part < 0 {
		return false, nil
	}
	rows, err := s.all(ctx, part)
	return err == nil && rows.Contains(slot), err
}

// Key returns the primary key that an id from Unordered stands for.
func (s *Set) Key(id int64) []byte { return s.parts[id>>32].Encoded(uint32(id)) }

// Unordered lists the rows of a table without rowids, by ids that Key resolves.
func (s *Set) Unordered(ctx context.Context) heap.RowReader {
	return &listReader{fill: func() (ids []int64, err error) {
		for i := range s.parts {
			slots, err := s.all(ctx, i)
			if err != nil {
				return nil, err
			}
			for slot := range roaring.Values(slots) {
				ids = append(ids, int64(i)<<32|int64(slot))
			}
		}
		return ids, nil
	}}
}

type listReader struct {
	fill func() ([]int64, error)
	ids  []int64
}

func (r *listReader) Read(ids, _ []int64) (n int, err error) {
	if r.fill != nil {
		r.ids, err = r.fill()
		r.fill = nil
	}
	n = copy(ids, r.ids)
	r.ids = r.ids[n:]
	return n, err
}

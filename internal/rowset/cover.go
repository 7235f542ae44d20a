package rowset

import (
	"context"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// Cover reads a set's rows from columns that keep their values.
type Cover struct {
	set     *Set
	rowids  heap.RowReader
	columns [][]valueOf // by part; nil for the rowid
	ids     []int64
	values  []value.Value
}

// valueOf gives the value that a column has for a slot.
type valueOf func(slot uint32) value.Value

// CanCover reports whether the columns have every value just as the table does.
func (s *Set) CanCover(columns []*catalog.Column) bool {
	for part := range s.parts {
		for _, column := range columns {
			if listing := s.listing(part, column); listing != nil && !listing.CanList() {
				return false
			}
		}
	}
	return true
}

func (s *Set) listing(part int, column *catalog.Column) (listing method.Listing) {
	if column != nil {
		listing, _ = s.parts[part].Column(column).(method.Listing)
	}
	return listing
}

// Source is what gives a Cover one of each row's values: the column's own, or what is
// measured in it. The zero Source is the rowid.
type Source struct {
	Column   *catalog.Column
	Measurer method.Measurer
}

func (s *Set) valueOf(part int, from Source) valueOf {
	column := from.Column
	if from.Measurer != nil {
		measured := s.parts[part].Column(column)
		return func(slot uint32) value.Value { return value.Float(from.Measurer.Measure(part, measured, slot)) }
	}
	if listing := s.listing(part, column); listing != nil {
		return listing.ValueOf
	}
	if values := s.values(part, column); values != nil {
		return func(slot uint32) value.Value { return values.Value(values.Code(slot)) }
	}
	return nil
}

func (s *Set) valuesOf(part int, sources []Source) []valueOf {
	columns := make([]valueOf, len(sources))
	for i, source := range sources {
		columns[i] = s.valueOf(part, source)
	}
	return columns
}

func appendRow(values []value.Value, columns []valueOf, rowid int64, slot uint32) []value.Value {
	for _, column := range columns {
		if column == nil {
			values = append(values, value.Int(rowid))
		} else {
			values = append(values, column(slot))
		}
	}
	return values
}

// Cover gives the rows in the order of their rowids, and searches only as far as it is read.
func (s *Set) Cover(ctx context.Context, sources []Source, descending bool) *Cover {
	c := &Cover{set: s, rowids: s.Ordered(ctx, descending, true), columns: make([][]valueOf, len(s.parts))}
	for part := range s.parts {
		c.columns[part] = s.valuesOf(part, sources)
	}
	return c
}

// next returns up to so many rowids, and none only at the end.
func (c *Cover) next(most int) ([]int64, error) {
	// Each round takes more, so that one who wants a few rows pays for a few.
	const firstRows, growth, mostRows = 8, 4, 512
	if size := min(max(firstRows, growth*len(c.ids)), mostRows); size > len(c.ids) {
		c.ids = make([]int64, size)
	}
	n, err := c.rowids.Read(c.ids[:min(most, len(c.ids))], nil)
	return c.ids[:n], err
}

// Skip passes over rows.
func (c *Cover) Skip(rows int) error {
	for rows > 0 {
		ids, err := c.next(rows)
		if err != nil || len(ids) == 0 {
			return err
		}
		rows -= len(ids)
	}
	return nil
}

// Read returns the values of up to so many rows, one row after another, and none only
// at the end. They are valid until the next call.
func (c *Cover) Read(most int) ([]value.Value, error) {
	ids, err := c.next(most)
	c.values = c.values[:0]
	for _, rowid := range ids {
		part, slot := c.set.version.Locate(heap.Key{Rowid: rowid})
		c.values = appendRow(c.values, c.columns[part], rowid, slot)
	}
	return c.values, err
}

// Values returns those of all the set's rows, one row after another, in no order.
func (s *Set) Values(ctx context.Context, sources []Source) ([]value.Value, error) {
	all := make([]value.Value, 0, s.Estimate()*len(sources))
	for i, part := range s.parts {
		slots, err := s.all(ctx, i)
		if err != nil {
			return nil, err
		}
		if slots.IsEmpty() {
			continue
		}
		columns := s.valuesOf(i, sources)
		for slot := range roaring.Values(slots) {
			all = appendRow(all, columns, part.Rowid(slot), slot)
		}
	}
	return all, nil
}

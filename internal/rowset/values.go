package rowset

import (
	"context"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/internal/aggregate"
	"github.com/biscuitsql/biscuitsql/internal/method"
)

// Input is the argument of an aggregate, and the rows of a set that it takes. Either
// may be nil.
type Input struct {
	Column *catalog.Column
	Filter *Filter
}

// Segments returns the set's rows with the columns that an aggregate.Query reads.
func (s *Set) Segments(ctx context.Context, keys []*catalog.Column, inputs []Input) ([]aggregate.Segment, error) {
	var segments []aggregate.Segment
	for i, part := range s.parts {
		rows, err := s.all(ctx, i)
		if err != nil {
			return nil, err
		}
		if rows.IsEmpty() {
			continue
		}
		segment := aggregate.Segment{Len: part.Len(), Rows: rows, Rowid: part.Rowid}
		for _, key := range keys {
			segment.Keys = append(segment.Keys, s.values(i, key))
		}
		for _, input := range inputs {
			taken, err := s.among(ctx, i, rows, input.Filter)
			if err != nil {
				return nil, err
			}
			segment.Inputs = append(segment.Inputs, aggregate.Input{Values: s.values(i, input.Column), Filter: taken})
		}
		segments = append(segments, segment)
	}
	return segments, nil
}

func (s *Set) values(part int, column *catalog.Column) (values method.Values) {
	if column != nil {
		values, _ = s.parts[part].Column(column).(method.Values)
	}
	return values
}

// among returns those of a part's rows that pass a filter, or nil if there is no filter.
func (s *Set) among(ctx context.Context, part int, rows *roaring.Bitmap, filter *Filter) (*roaring.Bitmap, error) {
	if filter == nil {
		return nil, nil
	}
	search, size := filter.over(s.version, part), s.parts[part].Len()
	if int(rows.GetCardinality()) == s.parts[part].Live() {
		return search.Range(ctx, 0, size)
	}
	return search.Narrow(ctx, rows.Clone(), 0, size)
}

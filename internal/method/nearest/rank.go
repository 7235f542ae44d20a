package nearest

import (
	"cmp"
	"context"
	"strings"
	"sync"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/vector"
	"github.com/biscuitsql/biscuitsql/internal/vector/codes"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Order implements method.Orderer, for the nearest first. A distance is never NULL.
func (ix *indexer) Order(by sql.Ordering, in method.Scope) *method.Order {
	m, ok := ix.measureOf(by.Term, in)
	if !ok || by.Descending != (m.sign < 0) {
		return nil
	}
	constants := in.Constants(method.Unconverted, m.query)
	return &method.Order{Bind: func(b method.Binder) (method.Ranker, error) {
		values, err := constants(b)
		if err != nil {
			return nil, err
		}
		query, err := ix.queryOf(values[0])
		if err != nil {
			return nil, err
		}
		return &ranker{query, ix.metric, cmp.Or(method.PragmaOf(b, ix.pragma), ix.effort)}, nil
	}}
}

type ranker struct {
	query  vector.Vector
	metric codes.Metric
	effort int // or zero
}

// search is the memory of one call of Best.
type search struct {
	codes.Scratch
	shortlist
	effort int
}

var searches = sync.Pool{New: func() any { return new(search) }}

// Best implements method.Ranker.
func (r *ranker) Best(ctx context.Context, segments []method.Segment, k int) ([]*roaring.Bitmap, error) {
	s, _ := searches.Get().(*search)
	defer searches.Put(s)
	s.Query.Set(r.query, r.metric)
	s.reset(k)
	s.effort = r.effort

	picked := make([]*roaring.Bitmap, len(segments))
	for i, segment := range segments {
		c := asColumn(segment.Column)
		picked[i] = c.unjudged(segment.Rows, r.query.Len())
		if c.loose.Dims() != r.query.Len() {
			continue
		}
		s.segment = i
		if err := s.searchColumn(ctx, c, segment.Rows); err != nil {
			return nil, err
		}
	}
	s.pick(picked)
	if !s.isFull() { // Then the rows at infinity come next, and they all tie.
		for i, segment := range segments {
			picked[i].Or(roaring.And(segment.Rows, asColumn(segment.Column).distantRows))
		}
	}
	return picked, nil
}

// unjudged returns those of the rows whose distance from a query only SQLite can give.
func (c *column) unjudged(rows *roaring.Bitmap, dims int) *roaring.Bitmap {
	switch {
	case c.loose.Dims() != dims && c.loose.Dims() > 0:
		return rows.Clone()
	case c.oddRows.IsEmpty():
		return roaring.New()
	}
	return roaring.And(rows, c.oddRows)
}

// Blame implements method.Blamer.
func (r *ranker) Blame(segment method.Segment, message string) (row uint32, ok bool) {
	c := asColumn(segment.Column)
	for row := range roaring.Values(roaring.And(segment.Rows, c.oddRows)) {
		entry := c.oddEntry(row)
		fault := string(entry[min(dimsSize, len(entry)):])
		if dims := dimsOf(entry); dims > 0 {
			fault = vector.LengthError(dims, r.query.Len()).Error()
		}
		if strings.Contains(message, fault) {
			return row, true
		}
	}
	// A segment may have nothing but vectors of the wrong length.
	if c.loose.Dims() == r.query.Len() || !strings.Contains(message, vector.LengthError(c.loose.Dims(), r.query.Len()).Error()) {
		return 0, false
	}
	for row := range roaring.Values(segment.Rows) {
		if c.dimsAt(row) == c.loose.Dims() {
			return row, true
		}
	}
	return 0, false
}

// searchColumn adds a column's rows to the shortlist.
func (s *search) searchColumn(ctx context.Context, c *column, rows *roaring.Bitmap) error {
	if c.structure != nil && s.walk(c, rows) {
		if c.looseRows.IsEmpty() {
			return nil
		}
		rows = roaring.And(rows, c.looseRows)
	}
	return c.scan(ctx, &s.Query, rows, &s.limit, s.add)
}

// walk has the structure list the rows. It reports false, and has listed none, if
// a scan of them is cheaper.
//
// The structure passes through all nodes, whether or not their rows are wanted, and
// is asked for as many as should hold k that are. If they hold too few, the filter is
// correlated with the vectors, and it is asked for more while that is cheap.
func (s *search) walk(c *column, rows *roaring.Bitmap) bool {
	const growth = 4
	passing, all := c.indexedRows(rows)
	if passing == 0 {
		return false
	}
	k := max(s.k, depths[0])
	budget := passing * (c.structure.Points().ScanCost() + rowCost)
	for depth, allowed := scaled(k, all, passing), budget; depth < hopeless; depth, allowed = growth*depth, budget/growth {
		effort, keep := c.efforts.at(depth), depth+depth/2+spareNodes
		if s.effort > 0 {
			effort = scaled(s.effort, depth, k)
		}
		if effort >= hopeless || c.structure.Cost(effort, keep) > allowed {
			break
		}
		c.structure.Search(&s.Scratch, effort, keep)
		s.save()
		if s.listHits(c, rows, keep) {
			return true
		}
		s.restore()
	}
	return false
}

const (
	// rowCost is what a scan spends on finding a row's node, in the units of ScanCost.
	rowCost = 4
	// spareNodes leave room for those whose codes are too close to tell apart.
	spareNodes = 4
)

// indexedRows counts those of the rows that are in the structure, and all that it has or had.
func (c *column) indexedRows(rows *roaring.Bitmap) (passing, all int) {
	passing, all = int(rows.GetCardinality()), c.Len()+c.vacant
	for _, outside := range [...]*roaring.Bitmap{c.looseRows, c.oddRows, c.distantRows} {
		passing, all = passing-int(rows.AndCardinality(outside)), all-int(outside.GetCardinality())
	}
	return passing, all
}

// listHits lists the rows of the first hits of the beam, and reports whether those
// reach beyond the shortlist's limit.
func (s *search) listHits(c *column, rows *roaring.Bitmap, keep int) bool {
	points := c.structure.Points()
	s.Nodes = s.Nodes[:0]
	for _, h := range s.Beam.Hits[:min(keep, len(s.Beam.Hits))] {
		s.Nodes = append(s.Nodes, h.Node())
	}
	s.Query.Scores(points, s.Nodes)
	reaches := false
	for i, node := range s.Nodes {
		bounds := s.Query.Likely(points, s.Nodes, i)
		reaches = bounds.Low > s.limit
		for row := c.firstRow[node]; row != codes.None && !reaches; row = c.rowAfter(row) {
			if rows.Contains(row) {
				s.add(row, bounds)
			}
		}
	}
	return reaches
}

package rtree

import (
	"context"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/podium"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Order implements method.Orderer, for the nearest rows first.
func (indexer) Order(by sql.Ordering, in method.Scope) *method.Order {
	call, ok := distanceCallOf(by.Term, in)
	if !ok || by.Descending {
		return nil
	}
	return &method.Order{Measures: true, Bind: func(b method.Binder) (method.Ranker, error) { return call.bind(b) }}
}

// Measure implements method.Measurer.
func (d distance) Measure(_ int, column method.Column, row uint32) float64 {
	return ruler{d, asTree(column)}.toRow(row)
}

// Best implements method.Ranker.
func (d distance) Best(ctx context.Context, segments []method.Segment, k int) ([]*roaring.Bitmap, error) {
	return method.BestOf(ctx, d, segments, k)
}

// Split implements method.Splitter.
func (d distance) Split(ctx context.Context, segments []method.Segment, k int) (ahead, tied []*roaring.Bitmap, err error) {
	best := podium.New(k, -nowhere)
	for i, segment := range segments {
		h := hunt{ctx: ctx, best: best, ruler: ruler{d, asTree(segment.Column)}, segment: i, rows: segment.Rows}
		h.run(k)
	}
	ahead, tied = best.Split(len(segments))
	return ahead, tied, ctx.Err()
}

// hunt is a branch and bound for the nearest rows of a tree. A score is minus a distance.
type hunt struct {
	ctx     context.Context
	best    *podium.Podium
	ruler   ruler
	segment int
	rows    *roaring.Bitmap
}

// run walks the tree, unless the rows are so few that measuring each is quicker.
func (h *hunt) run(k int) {
	// A walk tests about k·Len/count rows, and a test costs less than a measure.
	const testsPerMeasure = 4
	t, count := h.ruler.tree, float64(h.rows.GetCardinality())
	if count*count*testsPerMeasure > float64(k)*float64(t.Len()) {
		h.visit(rootOf(t.Len()), 0)
		return
	}
	for row := range roaring.Values(h.rows) {
		h.best.Offer(-h.ruler.toRow(row), h.segment, row)
	}
}

func (h *hunt) visit(n node, nearest float64) {
	t := h.ruler.tree
	switch {
	case -nearest < h.best.Least || h.ctx.Err() != nil:
	case h.ruler.isOnePlace(t.corners(n)):
		metres := h.ruler.to(t.point(n.from))
		h.offerAll(n, func([]uint32) float64 { return metres })
	case n.isLeaf():
		h.offerAll(n, h.ruler.to)
	default:
		first, second := n.children()
		toFirst, toSecond := h.ruler.nearest(t.corners(first)), h.ruler.nearest(t.corners(second))
		if toSecond < toFirst {
			first, second, toFirst, toSecond = second, first, toSecond, toFirst
		}
		h.visit(first, toFirst)
		h.visit(second, toSecond)
	}
}

func (h *hunt) offerAll(n node, measure func(point []uint32) float64) {
	t := h.ruler.tree
	for place := n.from; place < n.to; place++ {
		if row := t.rows[place]; h.rows.Contains(row) {
			h.best.Offer(-measure(t.point(place)), h.segment, row)
		}
	}
}

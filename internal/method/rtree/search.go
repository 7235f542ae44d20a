package rtree

import (
	"context"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/method/compare"
	"github.com/biscuitsql/biscuitsql/internal/rowlist"
)

// shape is a set of points.
type shape interface {
	// covers may say some where it does not know.
	covers(low, high []uint32) cover
	has(point []uint32) bool
}

// cover is how much of a node lies in a shape.
type cover uint8

const (
	none cover = iota
	some
	all
)

// search goes down the tree a level at a time, and only as far as it has to.
type search struct {
	compare.Listed
	tree  *tree
	shape shape

	inside []node   // wholly in the shape
	edge   []node   // partly in it, and not yet opened
	picked []uint32 // the rows that opened leaves gave
}

// estimatedEdge is how many nodes on the edge are enough for an estimate, which takes
// each of them to be half inside.
const estimatedEdge = 32

// smallEdge is as many nodes as the edge of a small shape has.
const smallEdge = 8

func (t *tree) search(of shape, dead *roaring.Bitmap) *search {
	s := &search{tree: t, shape: of, edge: make([]node, 0, smallEdge), picked: make([]uint32, 0, leafSize)}
	if t.Len() > 0 {
		s.meet(rootOf(t.Len()))
	}
	s.descend(estimatedEdge)
	s.Listed = compare.Listed{Rows: s.known() + (total(s.edge)+1)/2, List: s.list, Has: s.has, Dead: dead}
	return s
}

func total(nodes []node) (points int) {
	for _, n := range nodes {
		points += n.len()
	}
	return points
}

func (s *search) known() int { return total(s.inside) + len(s.picked) }

// descend opens the edge until it is gone, or has more than so many nodes.
func (s *search) descend(mostNodes int) {
	if len(s.edge) == 0 {
		return
	}
	spare := make([]node, 0, smallEdge)
	for len(s.edge) > 0 && len(s.edge) <= mostNodes {
		level := s.edge
		s.edge = spare[:0]
		for _, n := range level {
			s.open(n)
		}
		spare = level
	}
}

func (s *search) open(n node) {
	if !n.isLeaf() {
		first, second := n.children()
		s.meet(first)
		s.meet(second)
		return
	}
	for place := n.from; place < n.to; place++ {
		if s.shape.has(s.tree.point(place)) {
			s.picked = append(s.picked, s.tree.rows[place])
		}
	}
}

func (s *search) meet(n node) {
	switch s.shape.covers(s.tree.corners(n)) {
	case all:
		s.inside = append(s.inside, n)
	case some:
		s.edge = append(s.edge, n)
	case none:
	}
}

func (s *search) has(row uint32) bool { return s.shape.has(s.tree.point(int(s.tree.places[row]))) }

func (s *search) list() *roaring.Bitmap {
	s.descend(s.tree.Len())
	rows := append(make([]uint32, 0, s.known()), s.picked...)
	for _, n := range s.inside {
		rows = append(rows, s.tree.rows[n.from:n.to]...)
	}
	return rowlist.Bitmap(rows, s.tree.Len())
}

// Count implements method.Search. It lists no row of a node that is inside.
func (s *search) Count(ctx context.Context) (int, error) {
	s.descend(s.tree.Len())
	return s.CountOf(ctx, s.known())
}

func asTree(column method.Column) *tree {
	t, _ := column.(*tree)
	return t
}

package rtree

import (
	"io"
	"math"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
	"github.com/biscuitsql/biscuitsql/internal/domain"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/method/compare"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// tree is a segment's rows as points, in such an order that each node has a run of
// them. A node's first child has the first half of its run. So the tree needs no
// pointers, and is stored as each key's domain, then points and rows.
type tree struct {
	keys    []compare.Key
	domains []domain.Domain
	points  []uint32 // at each place, a code for each key
	rows    []uint32 // the row at each place

	places []uint32 // the place of each row
	bounds []uint32 // for each node, the least point and then the greatest
}

// leafSize is the most points in a leaf. Testing them takes as long as visiting a few nodes.
const leafSize = 32

// node has the places from <= place < to. The root is 1, and n's children are 2n and 2n+1.
type node struct{ number, from, to int }

func rootOf(points int) node { return node{1, 0, points} }

func (n node) len() int { return n.to - n.from }

func (n node) isLeaf() bool { return n.len() <= leafSize }

func (n node) children() (first, second node) {
	middle := n.from + n.len()/2
	return node{2 * n.number, n.from, middle}, node{2*n.number + 1, middle, n.to}
}

func newTree(keys []compare.Key, domains []domain.Domain, points, rows []uint32) *tree {
	t := &tree{keys: keys, domains: domains, points: points, rows: rows, places: make([]uint32, len(rows))}
	for place, row := range rows {
		t.places[row] = uint32(place)
	}
	last := rootOf(len(rows))
	for !last.isLeaf() {
		_, last = last.children()
	}
	t.bounds = make([]uint32, (last.number+1)*2*len(keys))
	t.enclose(rootOf(len(rows)))
	return t
}

func (t *tree) point(place int) []uint32 { return t.points[place*len(t.keys):][:len(t.keys)] }

func (t *tree) corners(n node) (low, high []uint32) {
	both := t.bounds[n.number*2*len(t.keys):][:2*len(t.keys)]
	return both[:len(t.keys)], both[len(t.keys):]
}

// enclose sets the bounds of a node and of all below it.
func (t *tree) enclose(n node) {
	low, high := t.corners(n)
	if n.isLeaf() {
		t.measure(n, 1, low, high)
		return
	}
	first, second := n.children()
	t.enclose(first)
	t.enclose(second)
	firstLow, firstHigh := t.corners(first)
	secondLow, secondHigh := t.corners(second)
	for key := range low {
		low[key], high[key] = min(firstLow[key], secondLow[key]), max(firstHigh[key], secondHigh[key])
	}
}

// measure finds the bounds of every step-th point of a node.
func (t *tree) measure(n node, step int, low, high []uint32) {
	for key := range low {
		low[key], high[key] = math.MaxUint32, 0
	}
	for place := n.from; place < n.to; place += step {
		for key, code := range t.point(place) {
			low[key], high[key] = min(low[key], code), max(high[key], code)
		}
	}
}

func (t *tree) Len() int { return len(t.rows) }

func (t *tree) Size() int {
	size := arrays.Size(t.points) + arrays.Size(t.rows) + arrays.Size(t.places) + arrays.Size(t.bounds)
	for key := range t.domains {
		size += t.domains[key].Size()
	}
	return size
}

func (t *tree) Entry(row uint32) []byte {
	var values [maxKeys]value.Value
	for key, code := range t.point(int(t.places[row])) {
		values[key] = t.domains[key].Value(code)
	}
	return encode(nil, values[:len(t.keys)])
}

// Check leaves out the order of the points, on which only speed depends.
func (t *tree) Check() string {
	for key := range t.domains {
		if !t.domains[key].Ascends(t.keys[key].Collation) {
			return "a key's values are out of order"
		}
	}
	return ""
}

func (t *tree) WriteTo(to io.Writer) (int64, error) {
	w := &arrays.Writer{To: to}
	for key := range t.domains {
		t.domains[key].Store(w)
	}
	arrays.Put(w, t.points)
	arrays.Put(w, t.rows)
	return w.Written, w.Err
}

// Load implements method.Indexer.
func (x indexer) Load(data []byte) (method.Column, error) {
	r, domains := arrays.NewReader(data), make([]domain.Domain, len(x.keys))
	for key := range domains {
		domains[key].Load(r)
	}
	points, rows := arrays.Get[uint32](r), arrays.Get[uint32](r)
	r.Require(len(points) == len(rows)*len(x.keys) && arrays.Below(rows, len(rows)))
	if err := r.Close(); err != nil {
		return nil, err
	}
	t := newTree(x.keys, domains, points, rows)
	if !t.isWellFormed() {
		return nil, arrays.ErrMalformed
	}
	return t, nil
}

// isWellFormed reports whether every code has a value, and every row a place.
func (t *tree) isWellFormed() bool {
	_, high := t.corners(rootOf(t.Len()))
	for key, code := range high {
		if uint64(code) >= uint64(t.domains[key].Codes()) {
			return false
		}
	}
	for row, place := range t.places {
		if int(t.rows[place]) != row {
			return false
		}
	}
	return true
}

// Package hnsw is a hierarchical navigable small world graph (Malkov and Yashunin)
// over compressed vectors.
//
// Nodes are numbered by descending level, so each layer is the nodes below some
// number, and node 0 is on all of them.
package hnsw

import (
	"fmt"
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
	"github.com/biscuitsql/biscuitsql/internal/vector/codes"
)

// The range of Options.M.
const (
	MinM = 2
	MaxM = 100
)

// maxLayers is more than a segment's rows can fill.
const maxLayers = 24

// Graph never changes once it is built.
type Graph struct {
	points *codes.Table
	layers []layer // the bottom one first
}

// layer has a fixed number of slots for each node's links. Unused ones come last,
// and hold codes.None.
type layer struct {
	degree int
	slots  []uint32
}

// degreeOf gives the bottom layer twice the links, as the paper does.
func degreeOf(level, m int) int {
	if level == 0 {
		return 2 * m
	}
	return m
}

func newLayer(nodes, degree int) layer {
	l := layer{degree, arrays.Make[uint32](nodes * degree)}
	for i := range l.slots {
		l.slots[i] = codes.None
	}
	return l
}

func (l layer) len() int { return len(l.slots) / l.degree }

func (l layer) slotsOf(node uint32) []uint32 { return l.slots[int(node)*l.degree:][:l.degree] }

func (l layer) links(node uint32) []uint32 {
	slots := l.slotsOf(node)
	if free := slices.Index(slots, codes.None); free >= 0 {
		return slots[:free]
	}
	return slots
}

func (l layer) setLinks(node uint32, links []uint32) {
	slots := l.slotsOf(node)
	for i := copy(slots, links); i < len(slots); i++ {
		slots[i] = codes.None
	}
}

// levelOf returns the highest layer that has a node.
func (g *Graph) levelOf(node uint32) int {
	level := 0
	for level+1 < len(g.layers) && int(node) < g.layers[level+1].len() {
		level++
	}
	return level
}

// Points returns the nodes' records.
func (g *Graph) Points() *codes.Table { return g.points }

// Size returns the bytes that the graph holds.
func (g *Graph) Size() int {
	size := g.points.Size()
	for _, l := range g.layers {
		size += arrays.Size(l.slots)
	}
	return size
}

// Check returns what is wrong with the links, or "".
func (g *Graph) Check() string {
	for level, l := range g.layers {
		for node := range uint32(l.len()) {
			if slices.Contains(l.links(node), node) {
				return fmt.Sprintf("node %d of layer %d links to itself", node, level)
			}
		}
	}
	return ""
}

// Write writes the records, then m and the number of layers, then each layer's slots.
func (g *Graph) Write(w *arrays.Writer) {
	g.points.Write(w)
	arrays.Put(w, []uint32{uint32(g.layers[0].degree / 2), uint32(len(g.layers))})
	for _, l := range g.layers {
		arrays.Put(w, l.slots)
	}
}

// Read reads in place what Write wrote. The graph is usable only if r has no error.
func Read(r *arrays.Reader) *Graph {
	g := &Graph{points: codes.ReadTable(r)}
	head := arrays.Get[uint32](r)
	if !r.Require(len(head) == 2 && head[0] >= MinM && head[0] <= MaxM && head[1] > 0 && head[1] <= maxLayers) {
		return g
	}
	below := g.points.Len()
	for level := range int(head[1]) {
		l := layer{degreeOf(level, int(head[0])), arrays.Get[uint32](r)}
		r.Require(l.len() > 0 && l.len() <= below && l.isClosed())
		g.layers, below = append(g.layers, l), l.len()
	}
	r.Require(g.layers[0].len() == g.points.Len())
	return g
}

// isClosed reports whether every link stays within the layer.
func (l layer) isClosed() bool {
	var most uint32
	for _, link := range l.slots {
		most = max(most, link+1) // None wraps to zero.
	}
	return int64(most) <= int64(l.len())
}

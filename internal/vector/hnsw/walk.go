package hnsw

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/vector/codes"
)

// Search leaves in the scratch's beam the nodes nearest to its query: as many as the
// effort, which is the paper's ef, and at least keep.
func (g *Graph) Search(s *codes.Scratch, effort, keep int) {
	w := walker{Scratch: s, graph: g, hidden: codes.None}
	w.walk(0, w.descend(0, len(g.layers)-1, 0), max(effort, keep))
}

// Cost guesses the nanoseconds of a search, as codes.Table.ScanCost does for a scan.
func (g *Graph) Cost(effort, keep int) int {
	// A step scores about half of a node's slots, out of order, and ranks some.
	const descent, perScore = 10, 10
	return (max(effort, keep) + descent) * g.layers[0].degree / 2 * (perScore + 2*g.points.ScanCost())
}

// Needs returns, for each wanted hit, the least effort at which Search finds it, or
// more than limit. The search acts as if the hidden node were not in the graph.
//
// One walk tells them all. Nodes are expanded in the same order whatever the beam's
// width, and a walk stops at the first that lies outside its beam.
func (g *Graph) Needs(s *codes.Scratch, hidden uint32, wanted []codes.Hit, limit int) []int {
	needs := slices.Repeat([]int{limit + 1}, len(wanted))
	w := walker{Scratch: s, graph: g, hidden: hidden, found: func(h codes.Hit, width int) {
		if i, ok := slices.BinarySearch(wanted, h); ok {
			needs[i] = width
		}
	}}
	w.walk(0, w.descend(0, len(g.layers)-1, 0), limit)
	return needs
}

// walker searches for its scratch's query.
type walker struct {
	*codes.Scratch
	graph  *Graph
	hidden uint32
	// found, if set, hears of each hit that enters the beam, and of the width that
	// the beam has needed so far.
	found func(h codes.Hit, width int)
}

// descend moves greedily through the layers from top to just above bottom.
func (w *walker) descend(entry uint32, top, bottom int) codes.Hit {
	points := w.graph.points
	w.Nodes = append(w.Nodes[:0], entry)
	best := codes.NewHit(entry, w.Query.Scores(points, w.Nodes)[0])
	for level := top; level > bottom; {
		before, links := best, w.graph.layers[level].links(best.Node())
		for i, score := range w.Query.Scores(points, links) {
			if links[i] != w.hidden {
				best = min(best, codes.NewHit(links[i], score))
			}
		}
		if best == before {
			level--
		}
	}
	return best
}

// walk expands the nearest node of the beam that has not been expanded, until there
// is none. It marks those that it has expanded.
func (w *walker) walk(level int, start codes.Hit, width int) {
	l, beam := w.graph.layers[level], &w.Beam
	w.forget(l, start.Node())
	beam.Reset(width)
	beam.Insert(start)
	if w.found != nil {
		w.found(start, 1)
	}
	for next, needed := 0, 0; next < len(beam.Hits); {
		hit := beam.Hits[next]
		beam.Hits[next], needed = hit.Marked(), max(needed, next+1)
		nodes := w.unseen(l.slotsOf(hit.Node()))
		for i, score := range w.Query.Scores(w.graph.points, nodes) {
			h := codes.NewHit(nodes[i], score)
			if !beam.Admits(h) {
				continue
			}
			codes.Prefetch(&l.slots[int(nodes[i])*l.degree])
			next = min(next, beam.Insert(h))
			if w.found != nil {
				w.found(h, needed)
			}
		}
		for next < len(beam.Hits) && beam.Hits[next].IsMarked() {
			next++
		}
	}
}

// forget leaves nothing seen but the start and the hidden node.
func (w *walker) forget(l layer, start uint32) {
	words := l.len()/64 + 1
	w.Seen, w.Nodes = slices.Grow(w.Seen[:0], words)[:words], slices.Grow(w.Nodes[:0], l.degree+1)
	clear(w.Seen)
	w.unseen([]uint32{start, w.hidden})
}

// unseen returns the linked nodes that have not been seen, and sees them.
func (w *walker) unseen(slots []uint32) []uint32 {
	nodes, seen, n := w.Nodes[:len(slots)], w.Seen, 0
	for _, node := range slots {
		if node == codes.None {
			break
		}
		word := seen[node/64]
		seen[node/64], nodes[n] = word|1<<(node%64), node
		n += int(^word >> (node % 64) & 1) // A branch here would often be mispredicted.
	}
	return nodes[:n]
}

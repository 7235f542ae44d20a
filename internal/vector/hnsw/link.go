package hnsw

import (
	"context"
	"math"
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/vector/codes"
)

// linker is one goroutine's memory for choosing links.
type linker struct {
	codes.Scratch
	points     *codes.Table
	metric     codes.Metric
	pivot      codes.Query
	chosen     []uint32
	candidates []uint32
	scores     []float32
}

// choose returns up to limit links for a node, from the nearest width of the candidates.
func (l *linker) choose(node uint32, candidates []uint32, limit, width int) []uint32 {
	l.Query.SetNode(l.points, node, l.metric)
	l.Beam.Reset(width)
	l.Beam.Offer(&l.Query, l.points, candidates)
	return l.diverse(l.Beam.Hits, limit)
}

// diverse picks up to limit hits, nearest first, and passes over any that is nearer
// to one that it has picked than to the query. Links then point in all directions.
func (l *linker) diverse(hits []codes.Hit, limit int) []uint32 {
	l.chosen, l.candidates, l.scores = l.chosen[:0], l.candidates[:0], l.scores[:0]
	for _, h := range hits {
		l.candidates, l.scores = append(l.candidates, h.Node()), append(l.scores, h.Score())
	}
	for nodes, scores := l.candidates, l.scores; len(nodes) > 0; {
		l.chosen = append(l.chosen, nodes[0])
		if len(l.chosen) == limit {
			break
		}
		l.pivot.SetNode(l.points, nodes[0], l.metric)
		nodes, scores = nodes[1:], scores[1:]
		left := 0
		for i, apart := range l.pivot.Scores(l.points, nodes) {
			nodes[left], scores[left] = nodes[i], scores[i]
			if apart+leniency*float32(math.Abs(float64(apart))) >= scores[i] {
				left++
			}
		}
		nodes, scores = nodes[:left], scores[:left]
	}
	return l.chosen
}

// leniency keeps a candidate that is only just nearer to another link. It is a share
// of the score.
const leniency = 0.05

// inherit copies the old graph's links, and sets isOld for its nodes. A node that has
// lost a neighbour chooses anew among the rest and that neighbour's neighbours, so
// deletions leave no holes.
func (b *builder) inherit(ctx context.Context, in Input, nodeOf []uint32, isOld []bool) error {
	renumbered := slices.Clone(in.Kept)
	for old, point := range in.Kept {
		if point != codes.None {
			node := nodeOf[point]
			renumbered[old], isOld[node], b.entry = node, true, min(b.entry, node)
		}
	}
	return b.crew.Each(ctx, len(renumbered), func(l *linker, old int) {
		node := renumbered[old]
		if node == codes.None {
			return
		}
		for level, layer := range b.layers[:b.levelOf(node)+1] {
			links, lost := l.survivors(in.Old.layers[level], uint32(old), renumbered)
			if lost {
				links = l.choose(node, links, layer.degree, max(b.EfConstruction, layer.degree))
			}
			layer.setLinks(node, links)
		}
	})
}

// survivors returns a node's links by their new numbers. For one that is lost, it
// gives that one's links.
func (l *linker) survivors(old layer, node uint32, renumbered []uint32) (links []uint32, lost bool) {
	links = l.Nodes[:0]
	for _, link := range old.links(node) {
		if renumbered[link] != codes.None {
			links = append(links, renumbered[link])
			continue
		}
		lost = true
		for _, next := range old.links(link) {
			if next != node && renumbered[next] != codes.None {
				links = append(links, renumbered[next])
			}
		}
	}
	slices.Sort(links)
	l.Nodes = slices.Compact(links)
	return l.Nodes, lost
}

// adoptOrphans links to each node that nothing links to, from the nearest node that
// has a free slot. An outlier is otherwise never found, even by its own vector.
func (b *builder) adoptOrphans() {
	bottom, w := b.layers[0], walker{Scratch: &b.crew[0].Scratch, graph: b.Graph}
	linked := make([]bool, bottom.len())
	for _, link := range bottom.slots {
		if link != codes.None {
			linked[link] = true
		}
	}
	for node := range uint32(bottom.len()) {
		if linked[node] {
			continue
		}
		w.hidden = node
		w.Query.SetNode(b.points, node, b.Metric)
		w.walk(0, w.descend(0, len(b.layers)-1, 0), b.M)
		for _, h := range w.Beam.Hits {
			if links := bottom.links(h.Node()); len(links) < bottom.degree && h.Node() != node {
				bottom.slotsOf(h.Node())[len(links)] = node
				break
			}
		}
	}
}

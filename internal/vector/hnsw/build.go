package hnsw

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/vector/codes"
)

// Options shape a graph.
type Options struct {
	// M is the number of links that a new node chooses.
	M int
	// EfConstruction is the number of near nodes that it chooses them from.
	EfConstruction int
	// Metric says which nodes are near.
	Metric codes.Metric
}

// Input is what a graph is built of.
type Input struct {
	// Points must not be empty.
	Points *codes.Table
	// Old, if set, is a graph whose links are reused. Kept gives the point that each
	// of its nodes has become, or codes.None.
	Old  *Graph
	Kept []uint32
	// Advance hears that so many more points are linked.
	Advance func(points int)
}

// Memory returns about how many bytes Build allocates beside its copy of the points.
func (o Options) Memory(points int) int {
	const bookkeeping = 6
	return 4 * points * (degreeOf(0, o.M) + 2 + bookkeeping)
}

// Build returns a graph, and the node of each point.
//
// Nodes are inserted in batches. All of a batch search the graph as it was, and then
// each older node takes its new links from one goroutine. So there are no locks, and
// the graph is the same on any number of processors. The price is that the nodes of
// a batch do not see each other, for which batches are small and drawn at random.
func Build(ctx context.Context, in Input, options Options) (*Graph, []uint32, error) {
	// Finding a few links anew beats mending nearly all of them.
	if in.Old != nil && (in.Old.layers[0].degree != degreeOf(0, options.M) || 4*countKept(in.Kept) < len(in.Kept)) {
		in.Old, in.Kept = nil, nil
	}
	random := rand.New(rand.NewPCG(uint64(in.Points.Len()), 0)) //nolint:gosec // Builds are repeatable.
	g, nodeOf := layOut(in.Points, chooseLevels(in, options.M, random), options.M)
	b := &builder{Graph: g, Options: options, crew: codes.NewCrew[linker](), entry: codes.None}
	for _, l := range b.crew {
		l.points, l.metric = g.points, options.Metric
	}

	isOld := make([]bool, len(nodeOf))
	if err := b.inherit(ctx, in, nodeOf, isOld); err != nil {
		return nil, nil, err
	}
	fresh := b.insertionOrder(isOld, random)
	in.Advance(len(nodeOf) - len(fresh))
	for done := 0; done < len(fresh); {
		batch := fresh[done:min(done+1+done/batchShare, len(fresh))]
		if err := b.insert(ctx, batch); err != nil {
			return nil, nil, err
		}
		done += len(batch)
		in.Advance(len(batch))
	}
	b.adoptOrphans()
	return g, nodeOf, nil
}

// A batch is one part in so many of the nodes that this build has inserted.
const batchShare = 32

func countKept(kept []uint32) (n int) {
	for _, point := range kept {
		if point != codes.None {
			n++
		}
	}
	return n
}

// chooseLevels puts one point in m on the next layer up. An old node keeps its level.
func chooseLevels(in Input, m int, random *rand.Rand) []uint8 {
	levels := make([]uint8, in.Points.Len())
	for point := range levels {
		for levels[point] < maxLayers-1 && random.IntN(m) == 0 {
			levels[point]++
		}
	}
	for node, point := range in.Kept {
		if point != codes.None {
			levels[point] = uint8(in.Old.levelOf(uint32(node)))
		}
	}
	return levels
}

// layOut returns a graph without links. Within a level the points keep their order,
// so that a scan of rows reads memory forwards.
func layOut(points *codes.Table, levels []uint8, m int) (g *Graph, nodeOf []uint32) {
	g = &Graph{layers: make([]layer, slices.Max(levels)+1)}
	order := make([]uint32, 0, len(levels))
	for level := len(g.layers) - 1; level >= 0; level-- {
		for point, own := range levels {
			if int(own) == level {
				order = append(order, uint32(point))
			}
		}
		g.layers[level] = newLayer(len(order), degreeOf(level, m))
	}
	g.points, nodeOf = points.Reordered(order)
	return g, nodeOf
}

type builder struct {
	*Graph
	Options
	crew codes.Crew[linker]
	// entry is the lowest node that has been linked, which is on the highest layer so far.
	entry uint32
}

func (b *builder) insertionOrder(isOld []bool, random *rand.Rand) (fresh []uint32) {
	for node, old := range isOld {
		if !old {
			fresh = append(fresh, uint32(node))
		}
	}
	random.Shuffle(len(fresh), func(i, j int) { fresh[i], fresh[j] = fresh[j], fresh[i] })
	if len(fresh) > 0 { // With the highest first, every later node finds each of its layers begun.
		highest := slices.Index(fresh, slices.Min(fresh))
		fresh[0], fresh[highest] = fresh[highest], fresh[0]
	}
	return fresh
}

func (b *builder) insert(ctx context.Context, batch []uint32) error {
	if b.entry == codes.None {
		b.entry = batch[0] // The first batch is one node.
		return nil
	}
	err := b.crew.Each(ctx, len(batch), func(l *linker, i int) { b.linkOut(l, batch[i]) })
	shares := min(len(b.crew), len(batch))
	err = cmp.Or(err, b.crew.Each(ctx, shares, func(l *linker, share int) {
		for i := 0; i < len(batch) && ctx.Err() == nil; i++ {
			b.linkBack(l, batch[i], uint32(share), uint32(shares))
		}
	}))
	b.entry = min(b.entry, slices.Min(batch))
	return err
}

// linkOut gives a new node its links.
func (b *builder) linkOut(l *linker, node uint32) {
	w := walker{Scratch: &l.Scratch, graph: b.Graph, hidden: codes.None}
	top := b.levelOf(b.entry)
	level := min(b.levelOf(node), top)
	l.Query.SetNode(b.points, node, b.Metric)
	for start := w.descend(b.entry, top, level); level >= 0; level-- {
		w.walk(level, start, max(b.EfConstruction, b.M))
		start = codes.NewHit(l.Beam.Hits[0].Node(), l.Beam.Hits[0].Score())
		b.layers[level].setLinks(node, l.diverse(l.Beam.Hits, b.M))
	}
}

// linkBack links to a new node from those of its neighbours that are in one share.
func (b *builder) linkBack(l *linker, node, share, shares uint32) {
	for _, layer := range b.layers[:b.levelOf(node)+1] {
		for _, neighbour := range layer.links(node) {
			if neighbour%shares != share {
				continue
			}
			if links := layer.links(neighbour); len(links) < layer.degree {
				layer.slotsOf(neighbour)[len(links)] = node
			} else {
				l.Nodes = append(append(l.Nodes[:0], links...), node)
				layer.setLinks(neighbour, l.choose(neighbour, l.Nodes, layer.degree, layer.degree+1))
			}
		}
	}
}

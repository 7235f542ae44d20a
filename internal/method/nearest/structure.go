package nearest

import (
	"context"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
	"github.com/biscuitsql/biscuitsql/internal/vector/codes"
	"github.com/biscuitsql/biscuitsql/internal/vector/hnsw"
	"github.com/biscuitsql/biscuitsql/internal/vector/ivf"
)

// structure finds near nodes without scoring them all. Its effort is the graph's
// ef_search, or the lists' probes.
type structure interface {
	Points() *codes.Table
	// Search leaves about keep of the nearest nodes, or more, in the scratch's beam.
	Search(s *codes.Scratch, effort, keep int)
	// Cost is in the units of codes.Table.ScanCost.
	Cost(effort, keep int) int
	// Needs returns the effort at which Search finds each wanted hit, were the hidden
	// node absent, or more than limit.
	Needs(s *codes.Scratch, hidden uint32, wanted []codes.Hit, limit int) []int
	Size() int
	Check() string
	Write(w *arrays.Writer)
}

// kind makes the structures of one method.
type kind interface {
	// build returns a structure, and the node of each point.
	build(ctx context.Context, from *distinct, advance func(points int)) (structure, []uint32, error)
	// memory guesses what build allocates beside a copy of the points.
	memory(points, dims int) int
	read(r *arrays.Reader) structure
}

type graphs struct{ hnsw.Options }

func (g graphs) build(ctx context.Context, from *distinct, advance func(int)) (structure, []uint32, error) {
	old, _ := from.old.(*hnsw.Graph)
	return hnsw.Build(ctx, hnsw.Input{Points: from.points, Old: old, Kept: from.kept, Advance: advance}, g.Options)
}

func (g graphs) memory(points, _ int) int      { return g.Memory(points) }
func (graphs) read(r *arrays.Reader) structure { return hnsw.Read(r) }

// lists are quick to build, and reuse nothing, so their centres never go stale.
type lists struct{ ivf.Options }

func (l lists) build(ctx context.Context, from *distinct, advance func(int)) (structure, []uint32, error) {
	return ivf.Build(ctx, from.points, l.Options, advance)
}

func (l lists) memory(points, dims int) int   { return l.Memory(points, dims) }
func (lists) read(r *arrays.Reader) structure { return ivf.Read(r) }

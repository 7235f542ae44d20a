package ivf

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/vector"
	"github.com/biscuitsql/biscuitsql/internal/vector/codes"
)

const (
	// Centres are trained on so many points each, for so many rounds. More of either
	// costs more time than it gains recall.
	samplePerList = 40
	rounds        = 8
	// minListSize bounds the number of lists in a small segment.
	minListSize = 8
)

// Options shape the lists.
type Options struct {
	// Lists is their number. Zero means the square root of the number of points.
	Lists int
	// Metric is what searches will use. Under the cosine, centres have length one.
	Metric codes.Metric
}

func (o Options) count(points int) int {
	if o.Lists == 0 {
		return max(1, int(math.Sqrt(float64(points))))
	}
	return max(1, min(o.Lists, points/minListSize))
}

// Memory returns about how many bytes Build allocates beside its copy of the points.
func (o Options) Memory(points, dims int) int {
	const bookkeeping = 5
	return 4*bookkeeping*points + 3*o.count(points)*codes.RecordSize(dims)
}

// Build returns lists of the points, which must not be empty, and the node of each.
// Advance hears that so many more points are placed.
func Build(ctx context.Context, points *codes.Table, options Options, advance func(points int)) (*Lists, []uint32, error) {
	k := &kmeans{points: points, metric: options.Metric, crew: codes.NewCrew[codes.Scratch]()}
	all := make([]uint32, points.Len())
	for point := range all {
		all[point] = uint32(point)
	}
	if err := k.train(ctx, all, options.count(points.Len())); err != nil {
		return nil, nil, err
	}
	order, starts, err := k.assign(ctx, all, advance)
	if err != nil {
		return nil, nil, err
	}
	reordered, nodeOf := points.Reordered(order)
	return &Lists{points: reordered, centres: k.centres, starts: starts}, nodeOf, nil
}

// kmeans is Lloyd's algorithm.
type kmeans struct {
	points, centres *codes.Table
	metric          codes.Metric
	crew            codes.Crew[codes.Scratch]
}

func (k *kmeans) train(ctx context.Context, all []uint32, lists int) error {
	random := rand.New(rand.NewPCG(uint64(len(all)), 0)) //nolint:gosec // Builds are repeatable.
	sample := slices.Clone(all)
	random.Shuffle(len(sample), func(i, j int) { sample[i], sample[j] = sample[j], sample[i] })
	sample = sample[:min(len(sample), lists*samplePerList)]
	k.centres, _ = k.points.Reordered(sample[:lists])
	slices.Sort(sample)
	for range rounds {
		members, starts, err := k.assign(ctx, sample, func(int) {})
		if err != nil {
			return err
		}
		k.centres = k.means(members, starts, random)
	}
	return nil
}

// assign sorts points by their nearest centre, and returns where each list starts.
func (k *kmeans) assign(ctx context.Context, points []uint32, advance func(int)) (sorted, starts []uint32, err error) {
	listOf := make([]uint32, len(points))
	chunks := (len(points) + codes.BatchSize - 1) / codes.BatchSize
	err = k.crew.Each(ctx, chunks, func(s *codes.Scratch, chunk int) {
		from := chunk * codes.BatchSize
		to := min(from+codes.BatchSize, len(points))
		for i := from; i < to; i++ {
			s.Query.SetNode(k.points, points[i], codes.L2)
			s.Beam.Reset(1)
			s.Beam.OfferRange(&s.Query, k.centres, 0, uint32(k.centres.Len()))
			listOf[i] = s.Beam.Hits[0].Node()
		}
		advance(to - from)
	})
	starts = make([]uint32, k.centres.Len()+1)
	for _, list := range listOf {
		starts[list+1]++
	}
	for list := range k.centres.Len() {
		starts[list+1] += starts[list]
	}
	sorted, next := make([]uint32, len(points)), slices.Clone(starts)
	for i, list := range listOf {
		sorted[next[list]] = points[i]
		next[list]++
	}
	return sorted, starts, err
}

// means returns the centre of each list. An empty list starts again from any member.
func (k *kmeans) means(members, starts []uint32, random *rand.Rand) *codes.Table {
	dims := k.points.Dims()
	centres, sum, mean := codes.NewTable(dims, k.centres.Len()), make([]float64, dims), make([]float32, dims)
	for list := range k.centres.Len() {
		own := members[starts[list]:starts[list+1]]
		if len(own) == 0 {
			own = members[random.IntN(len(members)):][:1]
		}
		clear(sum)
		for _, point := range own {
			k.points.AddTo(sum, point)
		}
		for i, total := range sum {
			mean[i] = float32(max(-math.MaxFloat32, min(total/float64(len(own)), math.MaxFloat32)))
		}
		record, _ := codes.AppendRecord(nil, vector.Of(mean), k.metric) // A mean of zero stays zero.
		centres.Add(record)
	}
	return centres
}

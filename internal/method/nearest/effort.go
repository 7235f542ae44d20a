package nearest

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/vector/codes"
)

// No one effort suits all data: images reach a recall at a tenth of the effort that
// word embeddings need. So each structure is measured when it is built. A sample of
// its own vectors serve as queries, each hidden from its own search.
const (
	calibrationQueries = 192
	// targetRecall leaves room above 0.95 for the error of the sample.
	targetRecall = 0.975
	// maxCalibrated bounds the time that measuring takes.
	maxCalibrated = 4096
	// hopeless is an effort that costs more than any scan.
	hopeless = 1 << 20
)

// depths are the numbers of neighbours for which the effort is measured.
var depths = [...]int{10, 40, 160, 640}

// efforts has the effort that reaches targetRecall at each of the depths.
type efforts []uint32

func (e efforts) isValid() bool {
	return len(e) == len(depths) && slices.Min(e) > 0 && slices.Max(e) <= hopeless
}

// at returns the effort for the k nearest.
func (e efforts) at(k int) int {
	above, _ := slices.BinarySearch(depths[:], k)
	switch above {
	case 0:
		return int(e[0])
	case len(depths):
		return scaled(int(e[above-1]), k, depths[above-1])
	}
	low, high := int(e[above-1]), int(e[above])
	return low + scaled(high-low, k-depths[above-1], depths[above]-depths[above-1])
}

// scaled returns n·times/over, rounded up and no more than hopeless.
func scaled(n, times, over int) int {
	return int(min((int64(n)*int64(times)+int64(over)-1)/int64(over), hopeless))
}

func calibrate(ctx context.Context, s structure, metric codes.Metric) (efforts, error) {
	points := s.Points()
	limit := 1
	for limit < maxCalibrated && s.Cost(limit, 0) < points.Len()*points.ScanCost() {
		limit += 1 + limit/4
	}
	random := rand.New(rand.NewPCG(uint64(points.Len()), 1)) //nolint:gosec // Builds are repeatable.
	sample := random.Perm(points.Len())[:min(points.Len(), calibrationQueries)]
	needs := make([][]int, len(sample))
	err := codes.NewCrew[codes.Scratch]().Each(ctx, len(sample), func(scratch *codes.Scratch, i int) {
		node := uint32(sample[i])
		scratch.Query.SetNode(points, node, metric)
		scratch.Beam.Reset(depths[len(depths)-1])
		scratch.Beam.OfferRange(&scratch.Query, points, 0, node)
		scratch.Beam.OfferRange(&scratch.Query, points, node+1, uint32(points.Len()))
		needs[i] = s.Needs(scratch, node, slices.Clone(scratch.Beam.Hits), limit)
	})
	e := make(efforts, len(depths))
	for i, depth := range depths {
		e[i] = max(e[max(i-1, 0)], sufficient(needs, depth, limit))
	}
	return e, err
}

// sufficient returns the least effort that finds targetRecall of the queries' nearest.
func sufficient(needs [][]int, depth, limit int) uint32 {
	var all []int
	for _, query := range needs {
		all = append(all, query[:min(depth, len(query))]...)
	}
	if len(all) == 0 {
		return hopeless
	}
	slices.Sort(all)
	if need := all[int(targetRecall*float64(len(all)))]; need <= limit {
		return uint32(need)
	}
	return hopeless
}

package codes

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/vector"
)

// GODEBUG=cpu.avx512f=off or cpu.all=off has this test the lesser kernels of a processor.
func TestKernelsMatchTheirPortableTwins(t *testing.T) {
	t.Log(Kernel())
	random := rand.New(rand.NewPCG(1, 1))
	for _, width := range []int{16, 32, 48, 112, 784, vector.MaxDimensions} {
		const count = 9
		stride := width + lane*random.IntN(3)
		query, records := make([]int16, width), make([]byte, count*stride)
		for i := range records {
			query[i%width], records[i] = int16(random.IntN(2*queryLimit)-queryLimit), byte(random.Uint32())
		}
		for n := 1; n <= 2*count; n++ {
			nodes, got, want := make([]uint32, n), make([]int32, n+1), make([]int32, n+1)
			for i := range nodes {
				nodes[i] = random.Uint32N(count)
			}
			dots(got[:n], query, records, stride, nodes)
			dotsPortable(want, query, records, stride, nodes)
			if !slices.Equal(got, want) {
				t.Fatalf("width %d: got %v, want %v", width, got, want)
			}
		}
		wide := make([]int16, width)
		widen(query, asCodes(records))
		widenPortable(wide, asCodes(records))
		if !slices.Equal(query, wide) {
			t.Fatalf("width %d: widened to %v, want %v", width, query, wide)
		}
	}
}

// shapes are kinds of element that strain eight bits, or the arithmetic on them.
var shapes = map[string]func(random *rand.Rand, i int) float64{
	"normal":        func(r *rand.Rand, _ int) float64 { return r.NormFloat64() },
	"far from zero": func(r *rand.Rand, _ int) float64 { return 1e5 + r.Float64() },
	"one large":     func(r *rand.Rand, i int) float64 { return 1e6*float64(1-min(i, 1)) + r.Float64() },
	"huge":          func(r *rand.Rand, _ int) float64 { return math.MaxFloat32 * (2*r.Float64() - 1) },
	"tiny":          func(r *rand.Rand, _ int) float64 { return 1e-43 * r.NormFloat64() },
	"constant":      func(*rand.Rand, int) float64 { return -3 },
	"one high":      func(_ *rand.Rand, i int) float64 { return float64(1 - min(i, 1)) },
	"sparse":        func(r *rand.Rand, _ int) float64 { return float64(r.IntN(8) / 7) },
}

func TestCertainBoundsHold(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for name, shape := range shapes {
		for _, dims := range []int{1, 2, 3, 8, 17, 100, vector.MaxDimensions} {
			draw := func() vector.Vector {
				elements := make([]float32, dims)
				for i := range elements {
					elements[i] = float32(shape(random, i))
				}
				return vector.Of(elements)
			}
			for range 1 + 1000/dims {
				a, b := draw(), draw()
				for _, metric := range []Metric{L2, Cosine, InnerProduct} {
					checkBounds(t, name, a, b, metric)
					checkBounds(t, name, a, a, metric)
				}
			}
		}
	}
}

func checkBounds(t *testing.T, name string, a, b vector.Vector, metric Metric) {
	t.Helper()
	var q Query
	record, ok := AppendRecord(nil, b, metric)
	if !q.Set(a, metric) || !ok {
		return
	}
	table := NewTable(b.Len(), 1)
	nodes := []uint32{table.Add(record)}
	score := q.Scores(table, nodes)[0]
	bounds, want := q.Certain(table, nodes, 0), trueDistance(a, b, metric)
	if !(bounds.Low <= want && want <= bounds.High) || score > q.Cutoff(table, want) {
		t.Fatalf("%s, %d dimensions, metric %d: %v is outside %v, or the score %v is past %v", name, a.Len(), metric, want, bounds, score, q.Cutoff(table, want))
	}
}

func trueDistance(a, b vector.Vector, metric Metric) float64 {
	switch metric {
	case Cosine:
		d, _ := vector.Cosine(a, b)
		return math.Sqrt(2 * d)
	case InnerProduct:
		d, _ := vector.Dot(a, b)
		return -d
	default:
		d, _ := vector.L2(a, b)
		return d
	}
}

func TestBeamKeepsTheNearest(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for width := 1; width < 20; width++ {
		var beam Beam
		beam.Reset(width)
		scores := make([]float32, 50)
		for node := range scores {
			scores[node] = float32(random.IntN(40)-20) / 3
			if h := NewHit(uint32(node), scores[node]); beam.Admits(h) {
				beam.Insert(h)
			}
		}
		want := slices.SortedFunc(slices.Values(scores), cmp.Compare)[:width]
		for i, h := range beam.Hits {
			if len(beam.Hits) != width || h.Score() != want[i] || scores[h.Node()] != want[i] {
				t.Fatalf("hit %d of %d has the score %v, want %v", i, len(beam.Hits), h.Score(), want[i])
			}
		}
	}
}

package rtree

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/globe"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/method/compare"
	"github.com/biscuitsql/biscuitsql/internal/testkit/columns"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// These tests hold deep trees against a loop over their rows. Package driver holds the
// method against SQLite.

var twoKeys = indexer{make([]compare.Key, 2)}

// coordinate is often at or next to its limit.
func coordinate(r *rand.Rand, limit float64) float64 {
	sign := float64(2*r.IntN(2) - 1)
	return sign * []float64{limit, limit - r.Float64()/1000, float64(r.IntN(4)), r.Float64() * limit, r.Float64() * limit}[r.IntN(5)]
}

func drawPlaces(r *rand.Rand, n int) (rows [][]value.Value) {
	odd := []value.Value{{}, value.String("12.5"), value.String("north"), value.Int(91), value.Int(-400), value.Float(math.Inf(1)), {Type: value.Blob}}
	for range n {
		row := []value.Value{value.Float(coordinate(r, 90)), value.Float(coordinate(r, []float64{180, 180, 360}[r.IntN(3)]))}
		if r.IntN(100) == 0 {
			row[r.IntN(2)] = odd[r.IntN(len(odd))]
		}
		rows = append(rows, row)
	}
	return rows
}

func drawDistance(r *rand.Rand, rows [][]value.Value) (d distance, toRows []float64) {
	d = distance{0, 1, globe.NewOrigin(coordinate(r, 90), coordinate(r, 180))}
	for _, row := range rows {
		toRows = append(toRows, d.origin.Distance(degrees(row[0]), degrees(row[1])))
	}
	return d, toRows
}

func someRows(r *rand.Rand, n, oneIn int) *roaring.Bitmap {
	return compare.Keep(roaring.Flip(roaring.New(), 0, uint64(n)), func(uint32) bool { return r.IntN(oneIn) == 0 })
}

func TestRingsHaveTheRowsOfAScan(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	rows := drawPlaces(r, 5000)
	column, err := twoKeys.Load(columns.Stored(t, columns.Build(t, twoKeys, rows...)))
	if err != nil || column.Check() != "" {
		t.Fatal(err, column.Check())
	}
	for range 500 {
		d, toRows := drawDistance(r, rows)
		// The bound is some row's own distance, where rounding matters most.
		ring := bounded(d, min(toRows[r.IntN(len(rows))], 3e7), r.IntN(3) > 0, r.IntN(2) == 0)
		dead := someRows(r, len(rows), 1+r.IntN(200))
		want := compare.Keep(roaring.Flip(dead, 0, uint64(len(rows))), func(row uint32) bool { return ring.least <= toRows[row] && toRows[row] <= ring.most })
		got, _ := ring.Over(column, dead).Range(t.Context(), 0, len(rows))
		count, _ := ring.Over(column, dead).Count(t.Context())
		if !got.Equals(want) || count != int(want.GetCardinality()) {
			t.Fatalf("%+v: got %d rows and the count %d, want %d", ring, got.GetCardinality(), count, want.GetCardinality())
		}
	}
}

func TestNearestAreThoseOfASort(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	rows := drawPlaces(r, 5000)
	column := columns.Build(t, twoKeys, rows...)
	for range 500 {
		d, toRows := drawDistance(r, rows)
		among, k := someRows(r, len(rows), []int{1, 3, 500}[r.IntN(3)]), []int{1, 10, 300, 4990}[r.IntN(4)]
		var sorted []float64
		for row := range roaring.Values(among) {
			sorted = append(sorted, toRows[row])
		}
		slices.Sort(sorted)
		wantAhead := compare.Keep(among, func(row uint32) bool { return len(sorted) < k || toRows[row] < sorted[k-1] })
		wantTied := compare.Keep(among, func(row uint32) bool { return len(sorted) >= k && toRows[row] == sorted[k-1] })
		ahead, tied, _ := d.Split(t.Context(), []method.Segment{{Column: column, Rows: among}}, k)
		if !ahead[0].Equals(wantAhead) || !tied[0].Equals(wantTied) {
			t.Fatalf("the nearest %d to %+v: got %v and the ties %v, want %v and %v", k, d, ahead[0], tied[0], wantAhead, wantTied)
		}
	}
}

// countingShape counts the nodes and points that it is asked about.
type countingShape struct {
	shape
	asked int
}

func (c *countingShape) covers(low, high []uint32) cover { c.asked++; return c.shape.covers(low, high) }

func (c *countingShape) has(point []uint32) bool { c.asked++; return c.shape.has(point) }

func TestCountReadsOnlyTheEdgeOfABox(t *testing.T) {
	const width = 500
	var rows [][]value.Value
	for _, i := range rand.New(rand.NewPCG(1, 3)).Perm(width * width) {
		rows = append(rows, []value.Value{value.Int(int64(i % width)), value.Int(int64(i / width))})
	}
	span := []compare.Span{{From: 51, To: 451}}
	counted := &countingShape{shape: box{{0, span}, {1, span}}}
	count, _ := asTree(columns.Build(t, twoKeys, rows...)).search(counted, nil).Count(t.Context())
	if count != 400*400 || counted.asked > count/10 {
		t.Errorf("counted %d rows by %d tests", count, counted.asked)
	}
}

func TestAMillionEqualPointsAreOneNode(t *testing.T) {
	const n = 1_000_000
	column := columns.Build(t, twoKeys, slices.Repeat([][]value.Value{{value.Float(1.5), value.Float(2.5)}}, n)...)
	d := distance{0, 1, globe.NewOrigin(1, 2)}
	metres := d.origin.Distance(1.5, 2.5)
	counted := &countingShape{shape: &ring{ruler{d, asTree(column)}, 0, metres}}
	if count, _ := asTree(column).search(counted, nil).Count(t.Context()); count != n || counted.asked != 1 {
		t.Errorf("counted %d rows by %d tests", count, counted.asked)
	}
	ahead, tied, _ := d.Split(t.Context(), []method.Segment{{Column: column, Rows: roaring.Flip(roaring.New(), 0, n)}}, 10)
	if !ahead[0].IsEmpty() || tied[0].GetCardinality() != n {
		t.Errorf("%d rows are ahead, and %d tie", ahead[0].GetCardinality(), tied[0].GetCardinality())
	}
}

func FuzzLoad(f *testing.F) {
	for _, n := range []int{0, 3, 70} {
		f.Add(columns.Stored(f, columns.Build(f, twoKeys, drawPlaces(rand.New(rand.NewPCG(1, 4)), n)...)))
	}
	d, ones := distance{0, 1, globe.NewOrigin(1, 2)}, compare.Key{}.Equal(value.Int(1), value.Int(3))
	f.Fuzz(func(t *testing.T, data []byte) {
		column, err := twoKeys.Load(data)
		if err != nil {
			return
		}
		columns.Exercise(t, twoKeys, column, between{d, 0, 1e6}, keyTests{&ones, &ones})
		if _, err := d.Best(t.Context(), []method.Segment{{Column: column, Rows: roaring.Flip(roaring.New(), 0, uint64(column.Len()))}}, 2); err != nil {
			t.Error(err)
		}
	})
}

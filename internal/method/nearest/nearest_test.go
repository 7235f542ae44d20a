package nearest

import (
	"bytes"
	"cmp"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/internal/vector"
	"github.com/biscuitsql/biscuitsql/internal/vector/codes"
)

// fixture is one index, and the vectors of its rows.
type fixture struct {
	*indexer
	t       testing.TB
	random  *rand.Rand
	vectors []vector.Vector
	// shape gives the elements of the next vector.
	shape func() []float32
}

func newFixture(t testing.TB, m *method.Method, class string) *fixture {
	made, err := m.New(method.Definition{Keys: []method.Key{{Class: class}}})
	ix, ok := made.(*indexer)
	if !ok {
		t.Fatal(err)
	}
	f := &fixture{indexer: ix, t: t, random: rand.New(rand.NewPCG(1, 1))}
	f.shape = func() []float32 { return f.noise(12) }
	return f
}

func (f *fixture) noise(dims int) []float32 {
	elements := make([]float32, dims)
	for i := range elements {
		elements[i] = float32(f.random.NormFloat64())
	}
	return elements
}

func (f *fixture) must(c method.Column, err error) *column {
	f.t.Helper()
	if err != nil {
		f.t.Fatal(err)
	}
	if fault := c.Check(); fault != "" {
		f.t.Fatal(fault)
	}
	return asColumn(c)
}

// add draws more rows, and returns a column of them and of the extra values.
func (f *fixture) add(rows int, extra ...value.Value) *column {
	b := f.NewBuilder()
	for range rows {
		v := vector.Of(f.shape())
		f.vectors = append(f.vectors, v)
		b.Add(f.Entry(nil, []value.Value{{Type: value.Blob, Bytes: v}}))
	}
	for _, v := range extra {
		b.Add(f.Entry(nil, []value.Value{v}))
	}
	return f.must(b.Build(f.t.Context()))
}

func (f *fixture) refine(c *column) *column {
	done := 0
	progress := make(chan int, 1<<16)
	c = f.must(f.Refine(f.t.Context(), c, method.Work{Room: math.MaxInt, Advance: func(rows int) { progress <- rows }}))
	close(progress)
	for rows := range progress {
		done += rows
	}
	if done != c.Len() || f.IsRough(c) {
		f.t.Fatalf("%d of %d rows were reported done, or the column is still rough", done, c.Len())
	}
	return c
}

func (f *fixture) rows(passes func(row int) bool) *roaring.Bitmap {
	rows := roaring.New()
	for row := range f.vectors {
		if passes(row) {
			rows.AddInt(row)
		}
	}
	return rows
}

func (f *fixture) all() *roaring.Bitmap { return f.rows(func(int) bool { return true }) }

func (f *fixture) exact(query vector.Vector, rows *roaring.Bitmap, k int) *roaring.Bitmap {
	distances := make([]float64, len(f.vectors))
	for row := range roaring.Values(rows) {
		distances[row], _ = [...]func(a, b vector.Vector) (float64, error){vector.L2, vector.Cosine, vector.Dot}[f.metric](f.vectors[row], query)
		if f.metric == codes.InnerProduct {
			distances[row] *= -1
		}
	}
	order := rows.ToArray()
	slices.SortFunc(order, func(a, b uint32) int { return cmp.Compare(distances[a], distances[b]) })
	return roaring.BitmapOf(order[:k]...)
}

// search returns the recall of Best, and the share of queries that the structure answered.
func (f *fixture) search(c *column, rows *roaring.Bitmap, k int) (recall, walked float64) {
	const queries = 40
	for range queries {
		query := vector.Of(f.shape())
		picked, err := (&ranker{query: query, metric: f.metric}).Best(f.t.Context(), []method.Segment{{Column: c, Rows: rows}}, k)
		if count := picked[0].GetCardinality(); err != nil || count < uint64(k) || picked[0].AndCardinality(rows) != count {
			f.t.Fatalf("picked %v for k = %d, with the error %v", picked[0], k, err)
		}
		recall += float64(picked[0].AndCardinality(f.exact(query, rows, k)))
		var s search
		s.Query.Set(query, f.metric)
		s.reset(k)
		if c.structure != nil && s.walk(c, rows) {
			walked++
		}
	}
	return recall / float64(queries*k), walked / queries
}

func (f *fixture) wantRecall(what string, c *column, rows *roaring.Bitmap, leastWalked float64) {
	f.t.Helper()
	if recall, walked := f.search(c, rows, 10); recall < 0.95 || walked < leastWalked {
		f.t.Errorf("%s: recall is %.3f, and the structure answered %.0f%% of the queries", what, recall, 100*walked)
	}
}

func TestStructuresReachTheirRecall(t *testing.T) {
	for _, m := range []*method.Method{HNSW, IVF} {
		for _, class := range classes {
			t.Run(m.Name+"/"+class, func(t *testing.T) {
				f := newFixture(t, m, class)
				c := f.refine(f.add(5000))
				f.wantRecall("all", c, f.all(), 0.9)
				f.wantRecall("most", c, f.rows(func(row int) bool { return row%5 > 0 }), 0.9)
				f.wantRecall("one side", c, f.rows(func(row int) bool { return f.vectors[row].At(0) > -0.5 }), 0.3)
			})
		}
	}
}

// Eight bits cannot tell these vectors apart, so the shortlist must grow.
func TestCoarseCodesCostNoRecall(t *testing.T) {
	f := newFixture(t, HNSW, "")
	f.shape = func() []float32 { return append(f.noise(7), 1e4) }
	f.wantRecall("one large element", f.refine(f.add(2000)), f.all(), 0)
}

func TestScanMissesNothing(t *testing.T) {
	for _, class := range classes {
		f := newFixture(t, HNSW, class)
		if recall, _ := f.search(f.add(700), f.rows(func(row int) bool { return row%3 > 0 }), 30); recall != 1 {
			t.Errorf("%s: recall is %v", class, recall)
		}
	}
}

func TestMergeReusesTheLargestGraph(t *testing.T) {
	f := newFixture(t, HNSW, "")
	c := f.refine(f.add(5000))
	for range 3 { // Each round replaces half of the rows.
		old := c.Len()
		sources := []method.Column{f.add(old / 2), c}
		var origins []method.Origin
		var vectors []vector.Vector
		for row := range old / 2 {
			origins = append(origins, method.Origin{Source: 1, Row: uint32(2 * row)}, method.Origin{Source: 0, Row: uint32(row)})
			vectors = append(vectors, f.vectors[2*row], f.vectors[old+row])
		}
		f.vectors = vectors
		merged := f.must(f.Merge(t.Context(), sources, origins))
		if merged.structure != c.structure || merged.vacant != old/2 || !f.IsRough(merged) {
			t.Fatalf("the merge has another graph, or %d vacant nodes", merged.vacant)
		}
		f.wantRecall("merged", merged, f.all(), 0)
		c = f.refine(merged)
		f.wantRecall("refined", c, f.all(), 0.9)
	}
}

var oddValues = []value.Value{{}, value.Int(1), value.String("[1]"), value.String("[0,0,0,0,0,0,0,0,0,0,0,0]")}

func stored(c *column) []byte {
	var out bytes.Buffer
	_, _ = c.WriteTo(&out) // A buffer cannot fail.
	return out.Bytes()
}

func TestEntriesSurviveRefiningAndLoading(t *testing.T) {
	for _, m := range []*method.Method{HNSW, IVF} {
		f := newFixture(t, m, "vector_cosine_ops")
		rough := f.add(300, append(oddValues, value.String("[1,2,3,4,5,6,7,8,9,1,2,3]"), value.String("[1,2,3,4,5,6,7,8,9,1,2,3]"))...)
		loaded := f.must(f.Load(stored(f.refine(rough))))
		for row := range uint32(rough.Len()) {
			if !bytes.Equal(loaded.Entry(row), rough.Entry(row)) {
				t.Errorf("%s: row %d has another entry", m.Name, row)
			}
		}
		if loaded.indexed() != 301 {
			t.Errorf("%s: 301 distinct vectors have %d nodes", m.Name, loaded.indexed())
		}
	}
}

func TestGraphIsTheSameOnAnyNumberOfProcessors(t *testing.T) {
	f := newFixture(t, HNSW, "")
	rough := f.add(1200)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	alone := stored(f.refine(rough))
	runtime.GOMAXPROCS(5)
	if !bytes.Equal(alone, stored(f.refine(rough))) {
		t.Error("the graphs differ")
	}
}

func TestRefineKeepsWithinItsRoom(t *testing.T) {
	for _, m := range []*method.Method{HNSW, IVF} {
		f := newFixture(t, m, "")
		rough := f.add(1200)
		if _, err := f.Refine(t.Context(), rough, method.Work{Room: rough.Size()}); !errors.Is(err, method.ErrNoRoom) {
			t.Errorf("%s: got %v", m.Name, err)
		}
	}
}

// FuzzLoad insists that whatever loads can be searched, merged and refined.
func FuzzLoad(f *testing.F) {
	for i, m := range []*method.Method{HNSW, IVF} {
		seed := newFixture(f, m, "")
		rough := seed.add(20, oddValues...)
		f.Add(stored(rough), i == 0)
		f.Add(stored(seed.refine(rough)), i == 0)
	}
	f.Fuzz(func(t *testing.T, data []byte, isGraph bool) {
		x := newFixture(t, map[bool]*method.Method{true: HNSW, false: IVF}[isGraph], "")
		loaded, err := x.Load(data)
		if err != nil || loaded.Len() == 0 {
			return
		}
		c, rows := asColumn(loaded), roaring.New()
		rows.AddRange(0, uint64(c.Len()))
		r, segment := &ranker{query: vector.Of(x.noise(max(1, c.loose.Dims())))}, method.Segment{Column: c, Rows: rows}
		if c.structure != nil {
			var s codes.Scratch
			s.Query.Set(r.query, codes.L2)
			c.structure.Search(&s, 3, 3)
		}
		_, _ = r.Blame(segment, c.Check())
		_, searching := r.Best(t.Context(), []method.Segment{segment}, 3)
		_, merging := x.Merge(t.Context(), []method.Column{c}, []method.Origin{{Row: uint32(c.Len() - 1)}})
		_, refining := x.Refine(t.Context(), c, method.Work{Room: math.MaxInt, Advance: func(int) {}})
		if err := errors.Join(searching, merging, refining); err != nil {
			t.Error(err)
		}
	})
}

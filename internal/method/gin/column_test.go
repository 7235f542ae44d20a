package gin

import (
	"context"
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/jsondoc"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/testkit/columns"
	"github.com/biscuitsql/biscuitsql/internal/testkit/random"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

func columnOf(t testing.TB, n int) method.Column {
	rng, rows := rand.New(rand.NewPCG(1, uint64(n))), [][]value.Value{{{}}, {value.String("[")}}
	for range n {
		rows = append(rows, []value.Value{value.String(random.Standard.JSON(rng, 3))})
	}
	return columns.Build(t, indexer{}, rows...)
}

// samplePredicates has one for each way of searching.
func samplePredicates() (all []method.Predicate, walks []selection) {
	part, _ := new(jsondoc.Parser).Parse(value.String(`[{"a": 1, "b": []}]`))
	all = append(all, predicate(containment{part: part}.over), predicate(containment{part: part, negated: true}.over))
	test := anyOf{valueTest{Test: untyped.Equal(value.Int(1))}, typeTest{untyped.Equal(value.String("text"))}, keyTest{Test: untyped.Equal(value.String("a"))}}
	for _, r := range []reach{itself, children, descendants} {
		for _, path := range []jsondoc.Path{nil, {{IsElement: true}}, {{Key: "a"}}} {
			s := selection{nodes: &nodes{reach: r}, path: path, root: encodePath(path), test: allOf{test}}
			all, walks = append(all, predicate(s.exists)), append(walks, s)
		}
	}
	return all, walks
}

func everyRow(column method.Column) *roaring.Bitmap {
	return roaring.Flip(roaring.New(), 0, uint64(column.Len()))
}

func TestListsAndRowsGiveTheSameAnswer(t *testing.T) {
	column, err := indexer{}.Load(columns.Stored(t, columnOf(t, 5000)))
	if err != nil || column.Check() != "" {
		t.Fatal(err, column.Check())
	}
	predicates, _ := samplePredicates()
	for i, p := range predicates {
		s, _ := p.Over(column, nil).(*search)
		byRows, _ := keep(t.Context(), everyRow(column), s.passes)
		byLists, _ := s.Range(t.Context(), 0, column.Len())
		if byLists.IsEmpty() || !byLists.Equals(byRows) {
			t.Errorf("predicate %d: %d rows by lists, %d by rows", i, byLists.GetCardinality(), byRows.GetCardinality())
		}
	}
}

func TestCancelledSearchFails(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	column := columnOf(t, 100)
	predicates, _ := samplePredicates()
	for i, p := range predicates {
		if _, err := p.Over(column, nil).Count(ctx); !errors.Is(err, context.Canceled) {
			t.Errorf("predicate %d: %v", i, err)
		}
	}
}

func FuzzLoad(f *testing.F) {
	for _, n := range []int{0, 3, 12} {
		f.Add(columns.Stored(f, columnOf(f, n)))
	}
	predicates, walks := samplePredicates()
	f.Fuzz(func(t *testing.T, data []byte) {
		column, err := indexer{}.Load(data)
		if err != nil {
			return
		}
		columns.Exercise(t, indexer{}, column, predicates...)
		for _, s := range walks { // It may decline, and must not panic.
			_ = tallier{s, atomFacet}.Tally(t.Context(), method.Segment{Column: column, Rows: everyRow(column)}, func(value.Value, int) {})
		}
	})
}

package vector

import (
	"bytes"
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// FuzzParse holds the parser against encoding/json, and Text against the parser.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{"[1,2.5]", " [ -0 , 1e-45,\n3.4e38 ] ", "[]", "[1,]", "[NaN]", "[1e39]", "[[1]]", "[0x1p3,+.5]", "["} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		v, err := Parse(nil, text)
		var want []float32
		isList := json.Unmarshal(text, &want) == nil && len(want) > 0 && len(want) <= MaxDimensions && !bytes.Contains(text, []byte("null"))
		if isList && (err != nil || !slices.Equal(v.Elements(), want)) {
			t.Fatalf("%q: got %v and the error %v, want %v", text, v.Elements(), err, want)
		}
		if err != nil {
			return
		}
		again, err := Parse(nil, v.Text())
		if err != nil || !bytes.Equal(again, v) || v.CheckFinite() != nil || !json.Valid(v.Text()) {
			t.Errorf("%q became %s, and then %v with the error %v", text, v.Text(), again.Elements(), err)
		}
	})
}

func TestDistancesMatchTheirDefinitions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for dims := 1; dims < 20; dims++ {
		a, b := make([]float32, dims), make([]float32, dims)
		var apart, ab, aa, bb float64
		for i := range a {
			a[i], b[i] = float32(random.NormFloat64()), float32(random.NormFloat64())
			x, y := float64(a[i]), float64(b[i])
			apart, ab, aa, bb = apart+(x-y)*(x-y), ab+x*y, aa+x*x, bb+y*y
		}
		want := []float64{math.Sqrt(apart), ab, 1 - ab/math.Sqrt(aa*bb)}
		for i, measure := range []func(a, b Vector) (float64, error){L2, Dot, Cosine} {
			if got, err := measure(Of(a), Of(b)); err != nil || math.Abs(got-want[i]) > 1e-12 {
				t.Errorf("measure %d of %v and %v: got %v, %v; want %v", i, a, b, got, err, want[i])
			}
		}
	}
}

package fuzzy

import (
	"flag"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/random"
	"github.com/biscuitsql/biscuitsql/internal/testkit/reference"
)

var pairs = flag.Int("pairs", 400, "how many random pairs to try for each alphabet")

// eachPair draws texts that are mostly near each other, some of several strips.
func eachPair(longest int, visit func(rng *rand.Rand, a, b string)) {
	for _, alphabet := range random.Alphabets {
		rng := rand.New(rand.NewPCG(uint64(len(alphabet)), 1))
		for i := range *pairs {
			length, edits := 12, 5
			if i%10 == 0 {
				length, edits = longest, 30
			}
			a := alphabet.Text(rng, length)
			visit(rng, a, alphabet.Misspell(rng, a, edits))
			visit(rng, alphabet.Text(rng, 8), a)
		}
	}
}

func TestDistancesAgreeWithTheReference(t *testing.T) {
	eachPair(200, func(rng *rand.Rand, a, b string) {
		s := NewSpelling([]byte(a))
		check := func(name string, ours func([]byte, int) int, want int) {
			if got := ours([]byte(b), math.MaxInt32); got != want {
				t.Fatalf("%s(%q, %q) = %d, want %d", name, a, b, got, want)
			}
			limit := rng.IntN(want + 3)
			if got := ours([]byte(b), limit); min(got, limit+1) != min(want, limit+1) {
				t.Fatalf("%s(%q, %q) up to %d = %d, want %d", name, a, b, limit, got, want)
			}
		}
		check("Levenshtein", s.Levenshtein, reference.Levenshtein(a, b))
		check("DamerauLevenshtein", s.DamerauLevenshtein, reference.DamerauLevenshtein(a, b))
	})
}

func TestSimilaritiesAgreeWithTheReference(t *testing.T) {
	eachPair(30, func(rng *rand.Rand, a, b string) {
		checkSimilarities(t, a, b, rng.Float64())
	})
	rng := rand.New(rand.NewPCG(2, 2))
	for range 10 { // These have more trigrams than a glance takes in.
		a := random.Alphabets["ascii"].Text(rng, 150)
		checkSimilarities(t, a, random.Alphabets["ascii"].Misspell(rng, a, 10), 0.7)
	}
}

func checkSimilarities(t *testing.T, a, b string, limit float64) {
	p := NewPhrase([]byte(a))
	check := func(name string, ours func([]byte, float64) float64, want float64) {
		for _, limit := range []float64{0, want, limit} {
			if got := ours([]byte(b), limit); got != want && max(got, want) >= limit {
				t.Fatalf("%s(%q, %q) from %v = %v, want %v", name, a, b, limit, got, want)
			}
		}
	}
	check("Similarity", p.Similarity, reference.Similarity(a, b))
	check("WordSimilarity", p.WordSimilarity, reference.WordSimilarity(a, b))
}

func TestSwaps(t *testing.T) {
	edge := strings.Repeat("x", stripHeight-1)
	for _, c := range []struct {
		a, b string
		want int
	}{{"teh", "the", 1}, {"ca", "abc", 2}, {"abc", "ca", 2}, {"", "", 0}, {edge + "ab", edge + "ba", 1}, {"\xff", "\xfe", 1}} {
		if got := NewSpelling([]byte(c.a)).DamerauLevenshtein([]byte(c.b), 9); got != c.want {
			t.Errorf("%q and %q are %d apart, want %d", c.a, c.b, got, c.want)
		}
	}
}

func TestAnExtentHoldsEachTrigramOnce(t *testing.T) {
	p := NewPhrase([]byte("aaaa"))
	var e extent
	for range 100 {
		e.extend(0, true)
		e.shorten(p)
	}
	if len(e.members) != 1 {
		t.Errorf("%d members", len(e.members))
	}
}

package biscuit

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/fuzzy"
	"github.com/biscuitsql/biscuitsql/internal/testkit/random"
)

var measures = []Measure{Similarity, WordSimilarity, Levenshtein, DamerauLevenshtein}

func newTarget(t *testing.T, text string, measure Measure) *Target {
	t.Helper()
	target, err := NewTarget(text, measure)
	if err != nil {
		t.Fatal(err)
	}
	return target
}

// ranking scores every live row, nearest first.
func ranking(target *Target, rows [][]byte, dead *roaring.Bitmap) (all []Neighbor) {
	for i, row := range rows {
		if row != nil && !dead.ContainsInt(i) {
			all = append(all, Neighbor{uint32(i), target.Score(row)})
		}
	}
	slices.SortStableFunc(all, func(a, b Neighbor) int { return cmp.Compare(target.sign*a.Score, target.sign*b.Score) })
	return all
}

func checkNearest(t *testing.T, rng *rand.Rand, ix *Index, target *Target, want []Neighbor) error {
	var among *roaring.Bitmap
	if step := []int{0, 0, 2, 200}[rng.IntN(4)]; step > 0 {
		among = roaring.New()
		for row := 0; row < ix.Len()+step; row += step {
			among.AddInt(row)
		}
		want = slices.DeleteFunc(slices.Clone(want), func(n Neighbor) bool { return !among.Contains(n.Row) })
	}
	k := []int{1, 3, 10, 100}[rng.IntN(4)]
	end := min(k, len(want))
	for end < len(want) && want[end].Score == want[end-1].Score {
		end++
	}
	if got, err := ix.Nearest(t.Context(), target, among, k); err != nil || !slices.Equal(got, want[:end]) {
		return errors.Join(err, errors.New("Nearest differs"))
	}
	return nil
}

// checkWithin takes a limit that some row is exactly at.
func checkWithin(t *testing.T, rng *rand.Rand, ix *Index, rows [][]byte, dead *roaring.Bitmap, target *Target, all []Neighbor) error {
	if len(all) == 0 {
		return nil
	}
	limit := all[rng.IntN(1+rng.IntN(min(len(all), 50)))].Score
	p := target.Within(limit)
	for _, n := range all {
		if p.Match(rows[n.Row]) != (target.sign*n.Score <= target.sign*limit) {
			return errors.New("Match differs from Score")
		}
	}
	if rng.IntN(4) == 0 {
		p = p.Not()
	}
	return checkIndex(t, rng, ix, rows, dead, p)
}

func TestTargetsAgreeWithScan(t *testing.T) {
	shapes := []struct{ rows, longest, targets int }{{1, 1, 4}, {20, 5, 20}, {1000, 3, 30}, {1000, 12, 60}, {50, 400, 4}, {70_000, 9, 1}}
	for name, alphabet := range random.Alphabets {
		for _, shape := range shapes {
			rng := rand.New(rand.NewPCG(uint64(len(alphabet)), uint64(shape.rows)))
			rows := randomRows(rng, alphabet, shape.rows, shape.longest)
			ix := build(t, rows)
			for range shape.targets * *ruleRounds {
				text, measure := alphabet.Misspell(rng, string(rows[rng.IntN(len(rows))]), 3), measures[rng.IntN(4)]
				target, dead := newTarget(t, text, measure), someDead(rng, len(rows))
				all := ranking(target, rows, dead)
				err := errors.Join(checkWithin(t, rng, ix, rows, dead, target, all), checkNearest(t, rng, ix.Without(dead), target, all))
				if err != nil {
					t.Fatalf("%s %+v, %q by measure %d: %v", name, shape, text, measure, err)
				}
			}
		}
	}
}

func TestTargetsReadFewValues(t *testing.T) {
	rows := randomRows(rand.New(rand.NewPCG(3, 3)), strings.Split("abcdefghijklmnopqrstuvwxyz ", ""), 30_000, 16)
	ix := build(t, append(rows, []byte("necessary")))
	for i, measure := range measures {
		target := newTarget(t, "neccesary", measure)
		if matches, verified := verifiedFor(t, ix, target.Within([]float64{0.4, 0.5, 2, 2}[i])); matches != 1 || verified > 100 {
			t.Errorf("measure %d: %d matches, %d values verified", measure, matches, verified)
		}
		n := &nearest{ix: ix, scale: target.scale, best: newPodium(1)}
		n.search(t.Context())
		if len(n.best.rows) != 1 || int(n.best.rows[0].Row) != len(rows) || n.scored > 100 {
			t.Errorf("measure %d: the nearest are %v, of %d values scored", measure, n.best.rows, n.scored)
		}
	}
}

func TestWordsAreFoundAfterAnyOfManySeparators(t *testing.T) {
	var rows [][]byte
	for c := '←'; c < '←'+2*maxSeparators; c++ {
		rows = append(rows, []byte(string(c)+"ab"+string(c)), []byte(string(c)))
	}
	if n, err := build(t, rows).Count(t.Context(), newTarget(t, "ab", Similarity).Within(1)); n != len(rows)/2 || err != nil {
		t.Errorf("found %d of %d: %v", n, len(rows)/2, err)
	}
}

func TestLimitsOutOfRange(t *testing.T) {
	ix := build(t, randomRows(rand.New(rand.NewPCG(4, 4)), plainLetters, 300, 20))
	present, _ := ix.Count(t.Context(), compile(t, "%", Options{}))
	for _, c := range []struct {
		measure Measure
		limit   float64
		want    int
	}{
		{Similarity, 0, present}, {Similarity, math.Inf(-1), present}, {Similarity, 1.1, 0}, {Similarity, math.NaN(), 0},
		{Levenshtein, 1e300, present}, {Levenshtein, math.Inf(1), present}, {Levenshtein, -0.5, 0}, {Levenshtein, math.NaN(), 0},
	} {
		if got, err := ix.Count(t.Context(), newTarget(t, "abc", c.measure).Within(c.limit)); got != c.want || err != nil {
			t.Errorf("%+v: got %d, %v", c, got, err)
		}
	}
	if _, err := NewTarget("a", DamerauLevenshtein+1); err == nil {
		t.Error("an unknown measure is no error")
	}
}

func TestNearestIsCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	ix := build(t, randomRows(rand.New(rand.NewPCG(5, 5)), plainLetters, 100, 9))
	if _, err := ix.Nearest(ctx, newTarget(t, "a", Similarity), nil, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// Trigrams are in lower case, and keys are folded. For a value that is not odd,
// the one must lead to the other, and a separator must be filed as a separator.
func TestTrigramsLeadToKeys(t *testing.T) {
	for c := rune(1); c <= unicode.MaxRune; c++ {
		if classOfRune(c) == classOdd {
			continue
		}
		lower := fuzzy.InWord(c)
		if lower != fuzzy.Blank && filedAs(lower) != filedAs(c) || lower == fuzzy.Blank && fuzzy.InWord(filedAs(c)) != fuzzy.Blank {
			t.Errorf("%U is %U in a trigram, and filed as %U", c, lower, filedAs(c))
		}
	}
}

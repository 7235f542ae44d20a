package biscuit

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"
)

// checkIndex holds every way of asking against a scan.
func checkIndex(t *testing.T, rng *rand.Rand, ix *Index, rows [][]byte, dead *roaring.Bitmap, p *Pattern) error {
	want, some := roaring.New(), roaring.New()
	for i, row := range rows {
		if row != nil && !dead.ContainsInt(i) && p.Match(row) {
			want.AddInt(i)
		}
		if i%7 == 0 {
			some.AddInt(i)
		}
	}
	ix, ctx := ix.Without(dead), t.Context()
	if got, err := ix.Search(ctx, p); err != nil || !got.Equals(want) {
		return errors.Join(err, fmt.Errorf("Search differs in rows %.100s", roaring.Xor(got, want)))
	}
	if got, err := ix.Count(ctx, p); err != nil || got != int(want.GetCardinality()) {
		return errors.Join(err, fmt.Errorf("Count = %d, want %d", got, want.GetCardinality()))
	}
	if got, err := ix.Filter(ctx, p, some); err != nil || !got.Equals(roaring.And(want, some)) {
		return errors.Join(err, errors.New("Filter differs"))
	}
	if n := ix.Estimate(p); n < 0 || n > len(rows) {
		return fmt.Errorf("Estimate = %d", n)
	}
	if n := ix.EstimateBytes(p); n < 0 || n > ix.TextSize() {
		return fmt.Errorf("EstimateBytes = %d of %d", n, ix.TextSize())
	}
	cursor := ix.Cursor(p)
	for from := 0; from < len(rows); from += rng.IntN(3) {
		to := from + 1 + rng.IntN(len(rows)/2+1)
		window := roaring.Flip(roaring.New(), uint64(from), uint64(to))
		if got, err := cursor.Range(ctx, from, to); err != nil || !got.Equals(roaring.And(want, window)) {
			return errors.Join(err, fmt.Errorf("Range(%d, %d) differs", from, to))
		}
		from = to
	}
	return nil
}

func TestIndexAgreesWithScan(t *testing.T) {
	shapes := []struct{ rows, longest, patterns int }{{0, 1, 4}, {20, 5, 100}, {1500, 4, 300}, {1500, 20, 400}, {700, 60, 200}, {140_000, 19, 8}}
	for a, alphabet := range alphabets {
		for _, shape := range shapes {
			rng := rand.New(rand.NewPCG(uint64(a), uint64(shape.rows)))
			rows := randomRows(rng, alphabet, shape.rows, shape.longest)
			ix := reload(t, build(t, rows))
			for i := range shape.patterns {
				dead := roaring.New()
				for range []int{0, 0, 1, len(rows) / 4}[rng.IntN(4)] {
					dead.AddInt(rng.IntN(len(rows) + 1))
				}
				pattern, options := randomPattern(rng, alphabet, Syntax(i%4))
				p := compile(t, pattern, options)
				if rng.IntN(4) == 0 {
					p = p.Not()
				}
				if err := checkIndex(t, rng, ix, rows, dead, p); err != nil {
					t.Fatalf("%+v, pattern %q %+v, negated %v: %v", shape, pattern, options, p.negated, err)
				}
			}
		}
	}
}

func TestShortPatternsReadNoText(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	ix := build(t, append(randomRows(rng, plainLetters, 20_000, 14), []byte("the needle is in this row")))
	for pattern, readsText := range map[string]bool{
		"": false, "%": false, "___": false, "%___": false, "%_%": false, "abc%": false, "%abc": false, "a_c%b_": false,
		"%a%": false, "%ab%": false, "%a_b_c%": false, "%a%b%c%": false, "%needle%": true,
	} {
		s := newSearcher(t.Context(), ix, compile(t, pattern, Options{}))
		s.search(&ix.blocks[0], span{0, ix.blocks[0].size})
		if s.count() == 0 || (s.verified > 0) != readsText {
			t.Errorf("%q: %d matches, %d values verified", pattern, s.count(), s.verified)
		}
	}
}

func TestPairIsCountedFromTheTable(t *testing.T) {
	rows := slices.Repeat([][]byte{[]byte("Straße"), []byte("STRASSE"), []byte("Maß less"), []byte("Кака"), []byte("Кат"), nil}, 3)
	for i := range minListed {
		rows = append(rows, []byte(strconv.Itoa(i)))
	}
	ix := reload(t, build(t, rows))
	for pattern, want := range map[string]int{"%ss%": 6, "%as%": 3, "%se%": 3, "%ка%": 3, "%ат%": 3} {
		if n, ok := ix.countFromTables(compile(t, pattern, Options{})); n != want || !ok {
			t.Errorf("%q: %d rows, want %d; from the table: %v", pattern, n, want, ok)
		}
	}
}

func TestRepeatedValuesAreFiledOnce(t *testing.T) {
	ix := build(t, randomRows(rand.New(rand.NewPCG(4, 4)), plainLetters, 10_000, 1))
	if ix.values() != 5 || ix.Len() != 10_000 { // "", a, b, c and NULL
		t.Errorf("%d values in %d rows", ix.values(), ix.Len())
	}
}

func TestCursorStopsEarly(t *testing.T) {
	ix := build(t, randomRows(rand.New(rand.NewPCG(5, 5)), plainLetters, 50_000, 10))
	cursor := ix.Cursor(compile(t, "%abc%", Options{}))
	if rows, err := cursor.Range(t.Context(), 0, 100); err != nil || rows.IsEmpty() || cursor.value > 100 {
		t.Errorf("searched %d values for rows %v: %v", cursor.value, rows, err)
	}
}

func TestCancellation(t *testing.T) {
	rows := randomRows(rand.New(rand.NewPCG(7, 7)), plainLetters, 100, 9)
	ix, p := build(t, rows), compile(t, "%a%", Options{})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var b Builder
	b.Add([]byte("a"))
	_, buildErr := b.Build(ctx)
	_, countErr := ix.Count(ctx, p)
	_, searchErr := ix.Search(ctx, p)
	_, filterErr := ix.Filter(ctx, p, roaring.BitmapOf(1))
	for _, err := range []error{buildErr, countErr, searchErr, filterErr} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	}
}

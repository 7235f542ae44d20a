package arrays

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestOrderIsAStableSort(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, count := range []int{0, 1, leastForRadix, 5000} {
		var s Strings
		var want []uint32
		for i := range count {
			text := bytes.Repeat([]byte{0}, r.IntN(3)*wordBytes)
			for range r.IntN(10) {
				text = append(text, "\x00a\xff"[r.IntN(3)])
			}
			s.Add(text)
			want = append(want, uint32(i))
		}
		slices.SortStableFunc(want, func(a, b uint32) int { return bytes.Compare(s.At(int(a)), s.At(int(b))) })
		if !slices.Equal(s.Order(), want) {
			t.Errorf("%d strings are out of order", count)
		}
	}
}

package rowlist

import (
	"math"
	"slices"
	"testing"
)

func TestListsGiveTheirRows(t *testing.T) {
	// Around 4,096 rows a container changes its form.
	for _, n := range []int{0, 1, 4095, 4096, 4097, 70_000} {
		for _, step := range []int{1, 15, 1000} {
			var a Ascending
			var rows []uint32
			for i := range n {
				rows = append(rows, uint32(i*step))
				a.Add(rows[i])
			}
			backwards := slices.Clone(rows)
			slices.Reverse(backwards)
			if got := Bitmap(backwards, n*step); !slices.Equal(got.ToArray(), rows) {
				t.Errorf("%d rows at steps of %d, backwards, give %d", n, step, got.GetCardinality())
			}
			a.Add(math.MaxUint32)
			if got := a.Bitmap(); !slices.Equal(got.ToArray(), append(rows, math.MaxUint32)) || got.Validate() != nil {
				t.Errorf("%d rows at steps of %d give %d", n, step, got.GetCardinality())
			}
		}
	}
	if !new(Ascending).Bitmap().IsEmpty() {
		t.Error("no rows give some")
	}
}

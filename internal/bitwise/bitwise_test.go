package bitwise

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestVectorsAgreeWithThePortableForms(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for size := range 70 {
		a, b := make([]uint64, size), make([]uint64, size)
		for i := range size {
			a[i], b[i] = rng.Uint64(), rng.Uint64()
		}
		if got, want := Count(a), countPortable(a); got != want {
			t.Errorf("Count of %d words is %d, want %d", size, got, want)
		}
		for name, forms := range map[string][2]func(a, b []uint64){"Or": {Or, orPortable}, "HalfAdd": {HalfAdd, halfAddPortable}} {
			got, want := slices.Concat(a, b), slices.Concat(a, b)
			forms[0](got[:size], got[size:])
			forms[1](want[:size], want[size:])
			if !slices.Equal(got, want) {
				t.Errorf("%s of %d words gives %x, want %x", name, size, got, want)
			}
		}
	}
}

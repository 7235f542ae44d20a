package biscuit

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// randomArray has about n values below size, in runs and far apart.
func randomArray(rng *rand.Rand, n, size int) []uint16 {
	values := []uint16{uint16(rng.IntN(2) * (size - 1))}
	for len(values) < n {
		start := rng.IntN(size)
		for v := start; v < min(size, start+1+rng.IntN(1+n/4)*rng.IntN(2)) && len(values) < n; v++ {
			values = append(values, uint16(v))
		}
	}
	slices.Sort(values)
	return slices.Compact(values)
}

func TestPackedArraysKeepTheirValues(t *testing.T) {
	rng := rand.New(rand.NewPCG(13, 13))
	var buffer, portable arrayBuffer
	for range 500 {
		b := block{size: min(blockSize, 4096+rng.IntN(2*blockSize))}
		values := randomArray(rng, 2*packedFrom+rng.IntN(b.size/16-2*packedFrom), b.size)
		l := list{stored: make([]uint16, b.packedSize(len(values))), values: len(values)}
		p := asPacked(l.stored, l.values)
		p.fill(values)
		unpackPortable(&portable, p.lows, p.highs, 0)
		if !p.isSound() || !slices.Equal(portable[:len(values)], values) {
			t.Fatalf("%v is packed as %x", values, p)
		}
		from := rng.IntN(b.size)
		for _, s := range []span{b.all(), {0, from + 1}, {from, b.size}, {from, from + 1 + rng.IntN(b.size-from)}} {
			if got, want := l.members(s, &buffer), s.cut(values); !slices.Equal(got, want) {
				t.Fatalf("in %v: got %v, want %v", s, got, want)
			}
		}
	}
}

func TestCommonAgreesWithPortableOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(14, 14))
	var others arrayBuffer
	for range 2000 {
		size := min(blockSize, 1+rng.IntN(1<<rng.IntN(19)))
		got := randomArray(rng, rng.IntN(200), size)
		n := copy(others[:], randomArray(rng, rng.IntN(400), size))
		want := slices.Clone(got)
		got, want = got[:common(got, &others, n)], want[:commonPortable(want, others[:n])]
		if !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}

func TestAndAllAgreesWithPortableOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(15, 15))
	words := func() []uint64 {
		all := make([]uint64, 40)
		for i := range all {
			all[i] = rng.Uint64() | rng.Uint64()
		}
		return all
	}
	for n := range 40 {
		got, sources := words(), [andWidth][]uint64{words(), words(), words(), words()}
		want := slices.Clone(got)
		andAll(got[:n], &sources)
		andAllPortable(want[:n], &sources, 0)
		if !slices.Equal(got, want) {
			t.Fatalf("andAll differs over %d words", n)
		}
	}
}

func TestFindEachAgreesWithPortableOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(16, 16))
	for range 1000 {
		part := compile(t, "a"+randomText(rng, []string{"a", "b", "_"}, 12), Options{}).probes.parts[0]
		text := []byte(randomText(rng, []string{"a", "A", "b", "c"}, 400) + strings.Repeat("a", 1+textPadding))
		got := make([]stretch, rng.IntN(40))
		for i := range got {
			to := rng.IntN(len(text) - textPadding)
			got[i] = stretch{uint32(rng.IntN(to + 1)), uint32(to), uint32(i)}
		}
		want, lead := slices.Clone(got), part.lead()
		got, want = got[:findEach(text, got, &lead, part.width)], want[:findEachPortable(text, want, &lead, part.width)]
		if !slices.Equal(got, want) {
			t.Fatalf("%v in %q: got %v, want %v", part.probes, text, got, want)
		}
	}
}

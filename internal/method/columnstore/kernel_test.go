package columnstore

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestKernelsAtEveryWidth(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for bits := range 31 {
		const least = 77
		var want, got, portable buffer
		for i := range want {
			want[i] = least + r.Uint32N(1<<bits)
		}
		width := widthOf(least, least+1<<bits-1)
		data := append(appendPacked(nil, want[:], width, least), make([]byte, padding)...)
		unpack(got[:], data, width, least)
		unpackPortable(portable[:], data, width, least)
		if got != want || portable != want {
			t.Fatalf("codes of %d bits do not come back", bits)
		}
		checkWithin(t, &want, min(want[0], want[1]), max(want[0], want[1]))
	}
}

func checkWithin(t *testing.T, codes *buffer, first, last uint32) {
	t.Helper()
	want := mask{3: 1} // Bits that are set must stay so.
	got, portable := want, want
	for i, code := range codes {
		if first <= code && code <= last {
			want[i/64] |= 1 << (i % 64)
		}
	}
	within(&got, codes, first, last)
	withinPortable(&portable, codes, first, last)
	if got != want || portable != want {
		t.Fatalf("the wrong codes are within %d to %d", first, last)
	}
}

func TestBlockLayout(t *testing.T) {
	if c := packCodes([]uint32{7, 7, 9, 8}); !slices.Equal(c.data[:len(c.data)-padding], []byte{0x60, 0}) {
		t.Errorf("got % x, want the example in the comment", c.data)
	}
	sorted := make([]uint32, blockRows)
	for i := range sorted {
		sorted[i] = uint32(i / 32)
	}
	if c := packCodes(sorted); c.runs[0] != blockRows/32 {
		t.Errorf("a sorted block has %d runs", c.runs[0])
	}
}

//go:build !purego

package regex

import "golang.org/x/sys/cpu"

var hasAVX2 = cpu.X86.HasAVX2

const (
	window = 32
	// overread is how far past its last start the kernel may read.
	overread = window + maxNeedle
)

// find is findPortable, except that it may pass over a needle that the end of
// text cuts short.
func (f *prefilter) find(text []byte, from int) int {
	switch {
	case !hasAVX2 || from >= len(text):
		return f.findPortable(text, from)
	case cap(text)-len(text) < overread:
		return f.findUnpadded(text, from)
	}
	return findAVX2(&text[0], from, len(text), &f.places[0], len(f.places))
}

// findUnpadded searches the last bytes in a copy that has room after it.
func (f *prefilter) findUnpadded(text []byte, from int) int {
	last := max(from, len(text)-overread)
	if from < last {
		if at := findAVX2(&text[0], from, last, &f.places[0], len(f.places)); at >= 0 {
			return at
		}
	}
	var padded [2 * overread]byte
	size := copy(padded[:], text[last:])
	if at := findAVX2(&padded[0], 0, size, &f.places[0], len(f.places)); at >= 0 {
		return last + at
	}
	return -1
}

//go:noescape
func findAVX2(text *byte, from, to int, places *place, count int) int

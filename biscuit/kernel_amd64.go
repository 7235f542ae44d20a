//go:build !purego

package biscuit

import (
	"math/bits"
	"sync"

	"golang.org/x/sys/cpu"
)

var hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2 && cpu.X86.HasPOPCNT

func find(text []byte, starts int, probes []probe) int {
	if hasAVX2 && len(probes) > 0 {
		return findAVX2(&text[0], starts, &probes[0], len(probes))
	}
	return findPortable(text, starts, probes)
}

func and(dst, src []uint64) {
	done := 0
	if hasAVX2 && len(dst) >= 8 {
		done = len(dst) &^ 7
		andAVX2(&dst[0], &src[:done][0], done)
	}
	andPortable(dst[done:], src[done:])
}

func members(out []uint16, words []uint64, base uint16) (n int) {
	done := 0
	if hasAVX2 && len(words) >= 4 {
		done = len(words) &^ 3
		_ = out[64*done+3]
		n = membersAVX2(&out[0], &words[0], done, base)
	}
	return n + membersPortable(out[n:], words[done:], base+uint16(64*done))
}

// keep relies on the bitmap covering every member of array, which Load checks.
func keep(array []uint16, bitmap []uint64) int {
	if hasAVX2 && len(array) > 0 {
		return keepBMI2(&array[0], len(array), &bitmap[0])
	}
	return keepPortable(array, bitmap)
}

func andAll(dst []uint64, sources *[andWidth][]uint64) {
	done := 0
	if hasAVX2 && len(dst) >= 8 {
		done = len(dst) &^ 7
		andAllAVX2(&dst[0], &sources[0][:done][0], &sources[1][:done][0], &sources[2][:done][0], &sources[3][:done][0], done)
	}
	andAllPortable(dst, sources, done)
}

// common takes the first n of others, and overwrites some of the rest.
func common(array []uint16, others *arrayBuffer, n int) int {
	if !hasAVX2 || len(array) == 0 || n == 0 {
		return commonPortable(array, others[:n])
	}
	for i := range arrayPadding {
		others[n+i] = others[n-1]
	}
	return commonAVX2(&array[0], len(array), &others[0], others[n-1])
}

// unpackStep decodes one byte of highs: the zeros before each of its ones, and
// its zeros in all, eight times over. The assembly knows this layout.
type unpackStep struct{ before, all [8]byte }

var unpackSteps = sync.OnceValue(func() *[256]unpackStep {
	var steps [256]unpackStep
	for b := range steps {
		for i, ones := 0, uint8(b); i < 8; i, ones = i+1, ones&(ones-1) {
			steps[b].before[i] = byte(bits.TrailingZeros8(ones) - i)
			steps[b].all[i] = byte(8 - bits.OnesCount8(uint8(b)))
		}
	}
	return &steps
})

// unpack relies on a low for each one of highs, which Load checks, and reads eight
// bytes past the last. The highs lie there.
func unpack(out *arrayBuffer, lows, highs []byte, high byte) {
	if hasAVX2 && len(lows) > 0 {
		_ = out[len(lows)+8]
		unpackAVX2(&out[0], &lows[0], &highs[0], len(highs), high, &unpackSteps()[0])
	} else {
		unpackPortable(out, lows, highs, high)
	}
}

// findEach needs textPadding readable bytes after each stretch.
func findEach(text []byte, all []stretch, probes *[leadProbes]probe, width int) int {
	if hasAVX2 && len(all) > 0 {
		return findEachAVX2(&text[0], &all[0], len(all), &probes[0], width)
	}
	return findEachPortable(text, all, probes, width)
}

//go:noescape
func membersAVX2(out *uint16, words *uint64, count int, base uint16) int

//go:noescape
func keepBMI2(array *uint16, count int, bitmap *uint64) int

//go:noescape
func findAVX2(text *byte, starts int, probes *probe, count int) int

//go:noescape
func andAVX2(dst, src *uint64, words int)

//go:noescape
func andAllAVX2(dst, a, b, c, d *uint64, words int)

//go:noescape
func commonAVX2(array *uint16, count int, others *uint16, last uint16) int

//go:noescape
func unpackAVX2(out *uint16, lows, highs *byte, count int, high byte, steps *unpackStep)

//go:noescape
func findEachAVX2(text *byte, all *stretch, count int, probes *probe, width int) int

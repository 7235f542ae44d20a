//go:build !purego

package biscuit

import "golang.org/x/sys/cpu"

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

//go:noescape
func membersAVX2(out *uint16, words *uint64, count int, base uint16) int

//go:noescape
func keepBMI2(array *uint16, count int, bitmap *uint64) int

//go:noescape
func findAVX2(text *byte, starts int, probes *probe, count int) int

//go:noescape
func andAVX2(dst, src *uint64, words int)

// prefetch starts loading the text at each offset into the cache.
//
//go:noescape
func prefetch(text []byte, offsets []uint32)

//go:build !purego

package biscuit

import "golang.org/x/sys/cpu"

var hasAVX2 = cpu.X86.HasAVX2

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

//go:noescape
func findAVX2(text *byte, starts int, probes *probe, count int) int

//go:noescape
func andAVX2(dst, src *uint64, words int)

// prefetch starts loading the text at each offset into the cache.
//
//go:noescape
func prefetch(text []byte, offsets []uint32)

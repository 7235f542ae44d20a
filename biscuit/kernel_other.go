//go:build !amd64 || purego

package biscuit

func find(text []byte, starts int, probes []probe) int { return findPortable(text, starts, probes) }

func and(dst, src []uint64) { andPortable(dst, src) }

func members(out []uint16, words []uint64, base uint16) int { return membersPortable(out, words, base) }

func keep(array []uint16, bitmap []uint64) int { return keepPortable(array, bitmap) }

func andAll(dst []uint64, sources *[andWidth][]uint64) { andAllPortable(dst, sources, 0) }

func common(array []uint16, others *arrayBuffer, n int) int { return commonPortable(array, others[:n]) }

func unpack(out *arrayBuffer, lows, highs []byte, high byte) { unpackPortable(out, lows, highs, high) }

func findEach(text []byte, all []stretch, probes *[leadProbes]probe, width int) int {
	return findEachPortable(text, all, probes, width)
}

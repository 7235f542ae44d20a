package biscuit

import "math/bits"

// These are the portable forms of the inner loops. Where there is assembly it is
// chosen at run time, and tested against them.

// findPortable returns the first of the given number of starts at which all
// probes hold, or -1.
func findPortable(text []byte, starts int, probes []probe) int {
	for at := range starts {
		if probeAt(text[at:], probes) {
			return at
		}
	}
	return -1
}

func andPortable(dst, src []uint64) {
	for i, word := range src[:len(dst)] {
		dst[i] &= word
	}
}

// membersPortable writes base plus the place of each set bit, and returns how many.
func membersPortable(out []uint16, words []uint64, base uint16) (n int) {
	for _, word := range words {
		for ; word != 0; word &= word - 1 {
			out[n] = base + uint16(bits.TrailingZeros64(word))
			n++
		}
		base += 64
	}
	return n
}

// keepPortable moves to the front of array its members that are in bitmap, and
// returns how many. It has no branch to mispredict.
func keepPortable(array []uint16, bitmap []uint64) (n int) {
	for _, v := range array {
		array[n] = v
		n += int(bitmap[v/64] >> (v % 64) & 1)
	}
	return n
}

// andWidth is how many bitmaps andAll takes.
const andWidth = 4

func andAllPortable(dst []uint64, sources *[andWidth][]uint64, from int) {
	for _, src := range sources {
		andPortable(dst[from:], src[from:])
	}
}

// commonPortable moves to the front of array its members that are in others, and
// returns how many. Both are sorted.
func commonPortable(array, others []uint16) (n int) {
	for _, v := range array {
		for len(others) > 0 && others[0] < v {
			others = others[1:]
		}
		array[n] = v
		n += oneIf(len(others) > 0 && others[0] == v)
	}
	return n
}

// unpackPortable decodes a piece of a packed array, given the high byte at its start.
func unpackPortable(out *arrayBuffer, lows, highs []byte, high byte) {
	n := 0
	for i, ones := range highs {
		for ; ones != 0; ones &= ones - 1 {
			zeros := 8*i + bits.TrailingZeros8(ones) - n
			out[n] = uint16(high+byte(zeros))<<8 | uint16(lows[n])
			n++
		}
	}
}

// findEachPortable moves to the front the stretches in which the probes of a part
// hold somewhere, each less all up to the end of the first such place, and returns
// how many.
func findEachPortable(text []byte, all []stretch, probes *[leadProbes]probe, width int) (n int) {
	for _, at := range all {
		found := findPortable(text[at.from:], int(at.to-at.from)-width+1, probes[:])
		all[n] = stretch{at.from + uint32(found+width), at.to, at.owner}
		n += oneIf(found >= 0)
	}
	return n
}

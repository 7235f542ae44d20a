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

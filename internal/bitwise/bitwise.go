// Package bitwise has the loops over bitmaps that are worth vector instructions.
// Each has a portable form, which finishes what the vectors leave.
package bitwise

import "math/bits"

// Or adds to dst the bits of src, which must be as long.
func Or(dst, src []uint64) {
	done := orVectors(dst, src[:len(dst)])
	orPortable(dst[done:], src[done:])
}

// HalfAdd adds each bit of carry to the same bit of sum, and leaves in carry
// the bits that overflowed. The two must be as long.
func HalfAdd(sum, carry []uint64) {
	done := halfAddVectors(sum, carry[:len(sum)])
	halfAddPortable(sum[done:], carry[done:])
}

// Count returns the number of bits that are set.
func Count(words []uint64) int {
	count, done := countVectors(words)
	return count + countPortable(words[done:])
}

func orPortable(dst, src []uint64) {
	for i, word := range src[:len(dst)] {
		dst[i] |= word
	}
}

func halfAddPortable(sum, carry []uint64) {
	for i, word := range carry[:len(sum)] {
		sum[i], carry[i] = sum[i]^word, sum[i]&word
	}
}

func countPortable(words []uint64) (count int) {
	for _, word := range words {
		count += bits.OnesCount64(word)
	}
	return count
}

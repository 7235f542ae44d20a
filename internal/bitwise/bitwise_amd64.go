//go:build !purego

package bitwise

import "golang.org/x/sys/cpu"

// inVectors returns how many of the words the assembly takes: eight at a time.
func inVectors(words []uint64) int {
	if !cpu.X86.HasAVX2 {
		return 0
	}
	return len(words) &^ 7
}

func orVectors(dst, src []uint64) int {
	done := inVectors(dst)
	if done > 0 {
		orAVX2(&dst[0], &src[0], done)
	}
	return done
}

func halfAddVectors(sum, carry []uint64) int {
	done := inVectors(sum)
	if done > 0 {
		halfAddAVX2(&sum[0], &carry[0], done)
	}
	return done
}

func countVectors(words []uint64) (count, done int) {
	done = inVectors(words)
	if done > 0 {
		count = countAVX2(&words[0], done)
	}
	return count, done
}

//go:noescape
func orAVX2(dst, src *uint64, words int)

//go:noescape
func halfAddAVX2(sum, carry *uint64, words int)

//go:noescape
func countAVX2(src *uint64, words int) int

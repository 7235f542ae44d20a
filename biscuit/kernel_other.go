//go:build !amd64 || purego

package biscuit

func find(text []byte, starts int, probes []probe) int { return findPortable(text, starts, probes) }

func and(dst, src []uint64) { andPortable(dst, src) }

func prefetch([]byte, []uint32) {}

func members(out []uint16, words []uint64, base uint16) int { return membersPortable(out, words, base) }

func keep(array []uint16, bitmap []uint64) int { return keepPortable(array, bitmap) }

//go:build !amd64 || purego

package biscuit

func find(text []byte, starts int, probes []probe) int { return findPortable(text, starts, probes) }

func and(dst, src []uint64) { andPortable(dst, src) }

func prefetch([]byte, []uint32) {}

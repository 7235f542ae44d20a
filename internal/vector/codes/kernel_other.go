//go:build !(amd64 || arm64) || purego

package codes

// Kernel names the instructions that score records.
func Kernel() string { return "portable" }

func dots(out []int32, query []int16, records []byte, stride int, nodes []uint32) {
	dotsPortable(out, query, records, stride, nodes)
}

func widen(query []int16, codes []int8) { widenPortable(query, codes) }

// Prefetch asks for the two cache lines from p on.
func Prefetch(*uint32) {}

//go:build !purego

package codes

import (
	"slices"
	"sync"

	"golang.org/x/sys/cpu"
)

var (
	hasAVX2 = cpu.X86.HasAVX2
	hasVNNI = cpu.X86.HasAVX512VNNI && cpu.X86.HasAVX512BW && cpu.X86.HasAVX512VL
)

// usesVNNI tries that kernel before it relies on it, since many machines that run
// the tests cannot.
var usesVNNI = sync.OnceValue(func() bool {
	const dims, count = 5 * lane, 3
	query, records, nodes := make([]int16, dims), make([]byte, count*dims), []uint32{2, 0, 1}
	for i := range records {
		query[i%dims], records[i] = int16(17*i-queryLimit), byte(29*i)
	}
	var got, want [count]int32
	dotsVNNI(&got[0], &query[0], dims, &records[0], dims, &nodes[0], count)
	dotsPortable(want[:], query, records, dims, nodes)
	return slices.Equal(got[:], want[:])
})

// Kernel names the instructions that score records.
func Kernel() string {
	switch {
	case hasVNNI && usesVNNI():
		return "AVX-512 VNNI"
	case hasAVX2:
		return "AVX2"
	}
	return "portable"
}

func dots(out []int32, query []int16, records []byte, stride int, nodes []uint32) {
	switch {
	case hasVNNI && usesVNNI():
		dotsVNNI(&out[0], &query[0], len(query), &records[0], stride, &nodes[0], len(nodes))
	case hasAVX2:
		dotsAVX2(&out[0], &query[0], len(query), &records[0], stride, &nodes[0], len(nodes))
	default:
		dotsPortable(out, query, records, stride, nodes)
	}
}

func widen(query []int16, codes []int8) {
	if hasAVX2 {
		widenAVX2(&query[0], &codes[:len(query)][0], len(query))
	} else {
		widenPortable(query, codes)
	}
}

//go:noescape
func dotsAVX2(out *int32, query *int16, width int, records *byte, stride int, nodes *uint32, count int)

//go:noescape
func dotsVNNI(out *int32, query *int16, width int, records *byte, stride int, nodes *uint32, count int)

//go:noescape
func widenAVX2(query *int16, codes *int8, width int)

// Prefetch asks for the two cache lines from p on.
//
//go:noescape
func Prefetch(p *uint32)

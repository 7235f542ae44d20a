//go:build !purego

package codes

// Kernel names the instructions that score records.
func Kernel() string { return "NEON" }

func dots(out []int32, query []int16, records []byte, stride int, nodes []uint32) {
	dotsNEON(&out[0], &query[0], len(query), &records[0], stride, &nodes[0], len(nodes))
}

func widen(query []int16, codes []int8) { widenNEON(&query[0], &codes[:len(query)][0], len(query)) }

//go:noescape
func dotsNEON(out *int32, query *int16, width int, records *byte, stride int, nodes *uint32, count int)

//go:noescape
func widenNEON(query *int16, codes *int8, width int)

// Prefetch asks for the two cache lines from p on.
//
//go:noescape
func Prefetch(p *uint32)

package codes

// These are the portable forms of the inner loops. Where there is assembly it is
// tested against them. A query's length is a multiple of lane, and a record has at
// least as many bytes.

// dotsPortable writes the inner product of the query with the codes of each node.
func dotsPortable(out []int32, query []int16, records []byte, stride int, nodes []uint32) {
	for i, node := range nodes {
		var even, odd int32
		q, c := query, asCodes(records[int(node)*stride:])
		for ; len(q) >= 4 && len(c) >= 4; q, c = q[4:], c[4:] {
			even += int32(q[0])*int32(c[0]) + int32(q[2])*int32(c[2])
			odd += int32(q[1])*int32(c[1]) + int32(q[3])*int32(c[3])
		}
		out[i] = even + odd
	}
}

// widenPortable fills a query with a record's codes.
func widenPortable(query []int16, codes []int8) {
	for i, code := range codes[:len(query)] {
		query[i] = int16(code)
	}
}

package columnstore

import "encoding/binary"

// The kernels are unpack and within. These are their portable forms.

// appendPacked stores codes as a block does.
func appendPacked(data []byte, codes []uint32, width int, least uint32) []byte {
	end := len(data) + packedSize(len(codes), width)
	var pending uint64
	held := 0
	for _, code := range codes {
		pending |= uint64(code-least) << held
		held += width
		for ; held >= 8; held -= 8 {
			data = append(data, byte(pending))
			pending >>= 8
		}
	}
	for len(data) < end {
		data = append(data, byte(pending))
		pending = 0
	}
	return data
}

// unpackOne needs padding after the last code.
func unpackOne(data []byte, i, width int) uint32 {
	bit := uint(i * width)
	return uint32(binary.LittleEndian.Uint64(data[bit/8:]) >> (bit % 8) & (1<<uint(width) - 1))
}

// unpackPortable fills codes, of which there are a multiple of eight.
func unpackPortable(codes []uint32, data []byte, width int, least uint32) {
	for i := range codes {
		codes[i] = least + unpackOne(data, i, width)
	}
}

// mask has a bit for each row of a block.
type mask = [blockWords]uint64

// withinPortable sets the bits of the codes from first to last, and leaves the others.
func withinPortable(rows *mask, codes *buffer, first, last uint32) {
	for w := range rows {
		var word uint64
		for _, code := range codes[w*64:][:64] {
			word = word>>1 | (uint64(code-first)-uint64(last-first)-1)&(1<<63) // the sign of the difference
		}
		rows[w] |= word
	}
}

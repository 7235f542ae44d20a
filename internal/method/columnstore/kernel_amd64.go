//go:build !purego

package columnstore

import "golang.org/x/sys/cpu"

// layout says where the eight codes of a group are. Each half of a vector is loaded
// from the byte in which the first of its four codes starts.
type layout struct {
	shuffle [8]uint32 // the four bytes that each lane takes from its half
	shift   [8]uint32
}

func unpack(codes []uint32, data []byte, width int, least uint32) {
	if !cpu.X86.HasAVX2 || len(codes) == 0 {
		unpackPortable(codes, data, width, least)
		return
	}
	var l layout
	for lane := range 8 {
		bit := uint32(lane*width - lane/4*(width/2)*8)
		l.shuffle[lane], l.shift[lane] = bit/8*0x01010101+0x03020100, bit%8
	}
	_ = data[packedSize(len(codes), width)+padding-1]
	unpackAVX2(&codes[0], len(codes)/8, &data[0], width, &l, uint32(uint64(1)<<width-1), least)
}

func within(rows *mask, codes *buffer, first, last uint32) {
	if cpu.X86.HasAVX2 {
		withinAVX2(rows, blockWords, codes, first, last-first)
	} else {
		withinPortable(rows, codes, first, last)
	}
}

//go:noescape
func unpackAVX2(codes *uint32, groups int, data *byte, width int, l *layout, ones, least uint32)

//go:noescape
func withinAVX2(rows *mask, words int, codes *buffer, first, span uint32)

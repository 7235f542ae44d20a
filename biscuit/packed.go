package biscuit

import (
	"encoding/binary"
	"math/bits"
	"unsafe"
)

// packedFrom is the length from which packing an array saves a quarter of it.
const packedFrom = 96

// packed is a sorted array of a block's values in a little over a byte each, by
// the code of Elias and Fano. The low byte of each value is stored as it is. The
// high bytes follow as bits, the lowest first: a one for each value, after as many
// zeros as its high byte exceeds the one before.
//
// So 0x0005 0x0007 0x0201 has the lows 05 07 01, and the highs 1 1 001.
type packed struct{ lows, highs []byte }

// packedSize returns the uint16s that hold so many of a block's values. The highs
// are whole 64-bit words.
func (b *block) packedSize(values int) int {
	return (values+1)/2 + 4*((values+b.size/256+63)/64)
}

func (b *block) isPacked(values int) bool { return values >= packedFrom && !b.unpacked }

func asPacked(storage []uint16, values int) packed {
	data := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(storage))), 2*len(storage))
	return packed{lows: data[:values], highs: data[(values+1)&^1:]}
}

// fill stores the values in memory that is zero.
func (p packed) fill(values []uint16) {
	for i, v := range values {
		bit := i + int(v>>8)
		p.lows[i] = byte(v)
		p.highs[bit/8] |= 1 << (bit % 8)
	}
}

// mark is a place in a packed array: how many bytes of highs come before it, and
// how many values those stand for.
type mark struct{ bytes, values int }

func (m mark) high() int { return 8*m.bytes - m.values }

// next passes over a word of highs.
func (p packed) next(m mark) mark {
	return mark{m.bytes + 8, m.values + bits.OnesCount64(binary.LittleEndian.Uint64(p.highs[m.bytes:]))}
}

// around unpacks the values in a span, and a few on either side of it.
func (p packed) around(s span, out *arrayBuffer) []uint16 {
	var from mark
	for s.from > 0 && from.bytes < len(p.highs) && p.next(from).high() < s.from>>8 {
		from = p.next(from)
	}
	to := mark{len(p.highs), len(p.lows)}
	if s.to < blockSize {
		for to = from; to.bytes < len(p.highs) && to.high() <= (s.to-1)>>8; {
			to = p.next(to)
		}
	}
	unpack(out, p.lows[from.values:to.values], p.highs[from.bytes:to.bytes], byte(from.high()))
	return out[:to.values-from.values]
}

// isSound guards the vector kernel, which takes a low for every one in highs.
func (p packed) isSound() bool {
	var end mark
	for end.bytes < len(p.highs) {
		end = p.next(end)
	}
	return end.values == len(p.lows)
}

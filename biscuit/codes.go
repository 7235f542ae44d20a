package biscuit

import (
	"math/bits"
	"sort"
)

// debutStep is how many values one entry of Index.debuts stands for.
const debutStep = 64

// codeBits returns the width of an entry of Index.codes.
func (ix *Index) codeBits() int64 {
	if ix.format == unsignedFormat {
		return 32
	}
	return int64(max(1, bits.Len(uint(ix.values()-1))))
}

func (ix *Index) codeWords() int { return int((int64(len(ix.rows))*ix.codeBits() + 31) / 32) }

func (ix *Index) packCodes(codes []uint32) {
	ix.codes = make([]uint32, ix.codeWords())
	width := ix.codeBits()
	for row, code := range codes {
		bit := int64(row) * width
		ix.codes[bit/32] |= code << (bit % 32)
		if bit%32+width > 32 {
			ix.codes[bit/32+1] = code >> (32 - bit%32)
		}
	}
}

func (ix *Index) valueOf(row uint32) int {
	if ix.codes == nil {
		return int(row)
	}
	width := ix.codeBits()
	bit := int64(row) * width
	words := uint64(ix.codes[bit/32]) | uint64(ix.codes[(bit+width-1)/32])<<32
	code := words >> (bit % 32) & (1<<width - 1)
	return int(min(code, uint64(ix.values()-1))) // This costs less than Load checking them all.
}

func (ix *Index) findDebuts() {
	for v := 0; ix.codes != nil && v < ix.values(); v += debutStep {
		ix.debuts = append(ix.debuts, ix.rows[ix.starts[v]])
	}
}

// valuesBefore returns how many values appear before a row, or a few more.
func (ix *Index) valuesBefore(row int) int {
	most := min(row, ix.values())
	steps := sort.Search((most+debutStep-1)/debutStep, func(i int) bool { return int(ix.debuts[i]) >= row })
	return min(most, steps*debutStep)
}

package inverted

import (
	"encoding/binary"
	"math"
	"slices"
)

// noRow is where a cursor stands after its last row.
const noRow = math.MaxUint32

// cursor moves forwards through a list.
type cursor struct {
	list list
	row  uint32

	block      int
	packed     []byte // the block's arrays, and all that follows
	base, last uint32
	i, n       uint // its place among the block's rows, and their number

	rowBits, endBits, positionBits uint
}

// cursor stands at the list's first row.
func (l list) cursor() cursor {
	c := cursor{list: l}
	c.open(l.first)
	return c
}

func (c *cursor) open(block int) {
	c.block = block
	if block == c.list.end {
		c.row = noRow
		return
	}
	c.base, c.last = 0, c.list.lasts[block]
	if block > c.list.first {
		c.base = c.list.lasts[block-1] + 1
	}
	header := c.list.data[c.list.starts[block]:]
	c.packed, c.i, c.n = header[headerBytes:], 0, uint(header[0])+1
	c.rowBits, c.endBits, c.positionBits = uint(header[1]), uint(header[2]), uint(header[3])
	c.row = c.rowAt(0)
}

func (c *cursor) number(bit, width uint) uint32 {
	return uint32(binary.LittleEndian.Uint64(c.packed[bit>>3:]) >> (bit & 7) & (1<<(width&63) - 1))
}

func (c *cursor) rowAt(i uint) uint32 { return c.base + uint32(i) + c.number(i*c.rowBits, c.rowBits) }

// next must not be called at noRow.
func (c *cursor) next() {
	c.i++
	if c.i == c.n {
		c.open(c.block + 1)
	} else {
		c.row = c.rowAt(c.i)
	}
}

// seek moves to the first row that is not before target, and returns it.
func (c *cursor) seek(target uint32) uint32 {
	if c.row < target {
		c.advance(target)
	}
	return c.row
}

func (c *cursor) advance(target uint32) {
	if target > c.last {
		c.open(c.list.blockOf(target, c.block+1))
	}
	// In lists of like density the row is one of the next few.
	const steps = 3
	for range steps {
		if c.row >= target {
			return
		}
		c.i++
		c.row = c.rowAt(c.i)
	}
	if c.row >= target {
		return
	}
	// Each place holds a later row than the one before, which bounds the search.
	before, span := c.i, min(c.n-1-c.i, uint(target-c.row))
	for span > 1 {
		half := span / 2
		if c.rowAt(before+half) < target {
			before += half
		}
		span -= half
	}
	c.i = before + 1
	c.row = c.rowAt(c.i)
}

// blockOf returns the first block, from one on, that does not end before a row.
func (l list) blockOf(row uint32, from int) int {
	if from == l.end || l.lasts[from] >= row {
		return from
	}
	skipped, _ := slices.BinarySearch(l.lasts[from:l.end], row)
	return from + skipped
}

// extent returns which of the block's positions are the row's.
func (c *cursor) extent() (from, to uint) {
	bit := c.n*c.rowBits + c.i*c.endBits
	if c.i > 0 {
		from = c.i + uint(c.number(bit-c.endBits, c.endBits))
	}
	return from, c.i + 1 + uint(c.number(bit, c.endBits))
}

// count returns how often the row has the term.
func (c *cursor) count() uint32 {
	from, to := c.extent()
	return uint32(to - from)
}

// positions returns the row's, in the memory of into.
func (c *cursor) positions(into []uint32) []uint32 {
	from, to := c.extent()
	into, bit := into[:0], c.n*(c.rowBits+c.endBits)+from*c.positionBits
	for range to - from {
		into = append(into, c.number(bit, c.positionBits))
		bit += c.positionBits
	}
	return into
}

// appendOccurrences appends the row's, under another number if it is to have one.
func (c *cursor) appendOccurrences(all []occurrence, row uint32) []occurrence {
	from, to := c.extent()
	for i := from; i < to; i++ {
		all = append(all, occurrenceAt(row, c.number(c.n*(c.rowBits+c.endBits)+i*c.positionBits, c.positionBits)))
	}
	return all
}

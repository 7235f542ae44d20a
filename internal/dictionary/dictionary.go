// Package dictionary numbers the distinct values of a column.
package dictionary

import (
	"bytes"
	"hash/maphash"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
)

var seed = maphash.MakeSeed()

// Dictionary numbers values in the order in which they first appear. The zero
// value is empty.
type Dictionary struct {
	Values arrays.Strings
	Codes  []uint32 // the number of each row's value

	// slots is an open-addressed table: a hash in the high half, and a value's
	// number plus one in the low half.
	slots []uint64
}

// Add appends a row.
func (d *Dictionary) Add(value []byte) {
	if 2*d.Values.Len() >= len(d.slots) {
		d.grow()
	}
	d.Codes = append(arrays.Grow(d.Codes, 1), d.code(value))
}

func (d *Dictionary) code(value []byte) uint32 {
	hash, mask := maphash.Bytes(seed, value)>>32, uint64(len(d.slots)-1)
	for i := hash & mask; ; i = (i + 1) & mask {
		slot := d.slots[i]
		if slot == 0 {
			d.Values.Add(value)
			d.slots[i] = hash<<32 | uint64(d.Values.Len())
			return uint32(d.Values.Len() - 1)
		}
		if code := uint32(slot) - 1; slot>>32 == hash && bytes.Equal(d.Values.At(int(code)), value) {
			return code
		}
	}
}

func (d *Dictionary) grow() {
	old := d.slots
	d.slots = make([]uint64, max(4, 2*len(old)))
	mask := uint64(len(d.slots) - 1)
	for _, slot := range old {
		if slot == 0 {
			continue
		}
		i := slot >> 32 & mask
		for d.slots[i] != 0 {
			i = (i + 1) & mask
		}
		d.slots[i] = slot
	}
}

// Size returns the bytes in use.
func (d *Dictionary) Size() int {
	return d.Values.Size() + arrays.Size(d.Codes) + arrays.Size(d.slots)
}

// Invert lists the rows of each value in order: those of value v are
// rows[starts[v]:starts[v+1]].
func Invert(codes []uint32, values int) (starts, rows []uint32) {
	starts = make([]uint32, values+2)
	for _, code := range codes {
		starts[code+2]++
	}
	for v := 2; v < len(starts); v++ {
		starts[v] += starts[v-1]
	}
	rows = make([]uint32, len(codes))
	for row, code := range codes {
		rows[starts[code+1]] = uint32(row)
		starts[code+1]++
	}
	return starts[:values+1], rows
}

package inverted

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
)

// blockRows is how many rows each block of a list has, but its last.
const blockRows = 128

// blocks holds posting lists, end to end.
//
// A block is four bytes, and then three arrays of numbers, each packed into as few bits
// as its largest needs. So any number is read in place, and nothing is decoded to skip.
//
//	header     its number of rows less one, and the width of each array
//	rows       row i, less i, less the first row that the list's earlier blocks leave
//	ends       how many positions rows 0 to i have, less i+1
//	positions  those of each row in turn
//
// A list's first block with row 5 at positions 0 and 9, and row 7 at position 2, has
// the rows [5 6], the ends [1 1] and the positions [0 9 2].
type blocks struct {
	lasts  []uint32 // each block's last row
	starts []uint32 // where each is in data
	floors []floor
	data   []byte // and then padding
}

const (
	headerBytes = 4
	// padding lets one load of eight bytes read any number.
	padding = 8
)

func (b *blocks) size() int {
	return arrays.Size(b.lasts) + arrays.Size(b.starts) + arrays.Size(b.floors) + len(b.data)
}

// list is the rows that have a term or a phrase, and where. The zero list is empty.
type list struct {
	*blocks
	first, end int // of its blocks
	// dense, if set, has a bit for each of its rows.
	dense []uint64
}

func (l list) len() int {
	if l.first == l.end {
		return 0
	}
	return (l.end-1-l.first)*blockRows + int(l.data[l.starts[l.end-1]]) + 1
}

// occurrence is a row in its high half, and a position in its low.
type occurrence = uint64

func occurrenceAt(row, position uint32) occurrence { return uint64(row)<<32 | uint64(position) }

// encoder appends lists to its blocks.
type encoder struct {
	blocks
	lengths []uint32 // of each row
	average float64  // the length that floors assume

	// The block in hand, as it will be packed.
	rows, ends, positions []uint32
	base, surplus         uint32
	leastPenalty          float64
}

// addList takes occurrences that ascend.
func (e *encoder) addList(occurrences []occurrence) {
	for len(occurrences) > 0 {
		row, count := uint32(occurrences[0]>>32), 0
		for ; count < len(occurrences) && uint32(occurrences[count]>>32) == row; count++ {
			e.positions = append(e.positions, uint32(occurrences[count]))
		}
		e.addRow(row, uint32(count))
		occurrences = occurrences[count:]
	}
	e.endList()
}

// addRow follows the adding of the row's positions, if the list is to have any.
func (e *encoder) addRow(row, count uint32) {
	p := penalty(count, e.lengths[row], e.average)
	if len(e.rows) == 0 || p < e.leastPenalty {
		e.leastPenalty = p
	}
	e.surplus += count - 1
	e.rows, e.ends = append(e.rows, row-e.base-uint32(len(e.rows))), append(e.ends, e.surplus)
	if len(e.rows) == blockRows {
		e.endBlock()
	}
}

func (e *encoder) endList() {
	if len(e.rows) > 0 {
		e.endBlock()
	}
	e.base = 0
}

func (e *encoder) endBlock() {
	n := len(e.rows)
	last := e.base + e.rows[n-1] + uint32(n-1)
	e.lasts, e.starts = append(e.lasts, last), append(e.starts, uint32(len(e.data)))
	e.floors = append(e.floors, floorOf(e.leastPenalty))
	var anyPosition uint32
	for _, position := range e.positions {
		anyPosition |= position
	}
	rowBits, endBits, positionBits := bits.Len32(e.rows[n-1]), bits.Len32(e.surplus), bits.Len32(anyPosition)
	data := arrays.Grow(e.data, headerBytes+4*(2*n+len(e.positions))+padding)
	w := bitWriter{data: append(data, byte(n-1), byte(rowBits), byte(endBits), byte(positionBits))}
	w.put(e.rows, rowBits)
	w.put(e.ends, endBits)
	w.put(e.positions, positionBits)
	e.data = w.finish()
	e.rows, e.ends, e.positions, e.base, e.surplus = e.rows[:0], e.ends[:0], e.positions[:0], last+1, 0
}

// finish returns all that has been added as one list.
func (e *encoder) finish() list {
	e.endList()
	e.data = append(e.data, make([]byte, padding)...)
	return list{blocks: &e.blocks, end: len(e.lasts)}
}

type bitWriter struct {
	data    []byte
	pending uint64
	bits    int
}

func (w *bitWriter) put(numbers []uint32, width int) {
	for _, n := range numbers {
		w.pending |= uint64(n) << w.bits
		w.bits += width
		if w.bits >= 32 {
			w.data = binary.LittleEndian.AppendUint32(w.data, uint32(w.pending))
			w.pending, w.bits = w.pending>>32, w.bits-32
		}
	}
}

func (w *bitWriter) finish() []byte {
	return binary.LittleEndian.AppendUint32(w.data, uint32(w.pending))[:len(w.data)+(w.bits+7)/8]
}

// floor is the least penalty of a block's rows, rounded down to 16 bits of a float32:
// all but the sign of its first 17.
type floor uint16

const floorShift = 15

func floorOf(least float64) floor {
	const margin = 1 - 1e-6 // The conversion may round up.
	return floor(math.Float32bits(float32(least*margin)) >> floorShift)
}

func (f floor) penalty() float64 { return float64(math.Float32frombits(uint32(f) << floorShift)) }

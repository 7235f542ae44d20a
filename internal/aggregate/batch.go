package aggregate

import (
	"math/bits"
	"sync"

	"github.com/biscuitsql/biscuitsql/internal/method"
)

const (
	batchRows  = method.BatchRows
	batchWords = batchRows / 64
)

// batch is some rows, and the group of each.
type batch struct {
	method.Batch
	groups []uint32
	// size is how many groups the task has so far.
	size int
	// ungrouped says that the groups are only lanes.
	ungrouped bool
}

// Without GROUP BY the rows take turns in this many groups, so that adding one need
// not wait for the one before.
const lanes = 4

// scratch is the memory that a task works in.
type scratch struct {
	every   [batchRows]uint16 // 0, 1, 2, …
	byTurns [batchRows]uint32 // the lanes

	offsets, filteredOffsets [batchRows]uint16
	groups, filteredGroups   [batchRows]uint32
	codes                    [batchRows]uint32
	slots                    [batchRows]uint64
}

var scratches = sync.Pool{New: func() any {
	s := new(scratch)
	for i := range batchRows {
		s.every[i], s.byTurns[i] = uint16(i), uint32(i%lanes)
	}
	return s
}}

// offsetsOf lists the bits of a batch's words.
func (s *scratch) offsetsOf(words []uint64) []uint16 {
	all := ^uint64(0)
	for _, word := range words {
		all &= word
	}
	if all == ^uint64(0) {
		return s.every[:]
	}
	n := uint(0)
	for w, word := range words {
		for ; word != 0; word &= word - 1 {
			s.offsets[n%batchRows] = uint16(w*64 + bits.TrailingZeros64(word))
			n++
		}
	}
	return s.offsets[:n]
}

// filtered returns the rows of a batch that have a bit in words.
func (s *scratch) filtered(b batch, words []uint64) batch {
	n := uint(0)
	for i, offset := range b.Offsets {
		s.filteredOffsets[n%batchRows], s.filteredGroups[n%batchRows] = offset, b.groups[i]
		n += uint(words[offset/64] >> (offset % 64) & 1)
	}
	b.Offsets, b.groups = s.filteredOffsets[:n], s.filteredGroups[:n]
	return b
}

// numbering numbers slots in the order in which they first appear. A slot is several
// codes, as the digits of one number.
type numbering struct {
	slots []uint64
	// firsts has the row in which each appeared.
	firsts []uint32

	// One of these has each slot's number plus one.
	direct []uint32
	hashed map[uint64]uint32
}

// newNumbering is for so many rows, whose slots are below limit.
func newNumbering(limit uint64, rows int) numbering {
	// Clearing this many entries takes less time than hashing one row.
	const entriesPerRow = 8
	if limit <= uint64(rows)*entriesPerRow {
		return numbering{direct: make([]uint32, limit)}
	}
	return numbering{hashed: map[uint64]uint32{}}
}

// number sets the number of each row's slot.
func (n *numbering) number(rows method.Batch, slots []uint64, numbers []uint32) {
	numbers = numbers[:len(slots)]
	if direct := n.direct; direct != nil {
		for i, slot := range slots {
			if direct[slot] == 0 {
				direct[slot] = n.add(slot, rows.First+uint32(rows.Offsets[i]))
			}
			numbers[i] = direct[slot] - 1
		}
		return
	}
	for i, slot := range slots {
		number := n.hashed[slot]
		if number == 0 {
			number = n.add(slot, rows.First+uint32(rows.Offsets[i]))
			n.hashed[slot] = number
		}
		numbers[i] = number - 1
	}
}

func (n *numbering) add(slot uint64, row uint32) uint32 {
	n.slots, n.firsts = append(n.slots, slot), append(n.firsts, row)
	return uint32(len(n.slots))
}

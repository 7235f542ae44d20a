// Package btree rehearses seeks in a table of a SQLite file that is mapped into
// memory, so that SQLite's own seeks find what they read in the processor's cache.
//
// A seek is a binary search on each page from the root to a leaf, and waits for
// memory at a dozen of its steps. SQLite does one seek at a time. A rehearsal does
// the same searches for many rowids side by side, so that those waits overlap, and
// takes the steps that they share only once.
//
// Nothing that it reads goes into an answer. It ignores the write-ahead log, so a
// page may be stale or half written, which only wastes the rehearsal. The layout
// of a page is in https://sqlite.org/fileformat2.html#b_tree_pages.
package btree

import (
	"encoding/binary"
	"runtime/debug"

	"github.com/biscuitsql/biscuitsql/internal/prefetch"
)

// The layout of the file's header, and of a page of a table.
const (
	pageSizeAt = 16

	interiorPage, leafPage     = 5, 13 // its first byte
	cellCountAt, rightChildAt  = 3, 8
	interiorHeader, leafHeader = 12, 8 // the offsets of its cells follow
	childSize                  = 4     // an interior cell starts with its left child
)

// maxSteps ends a walk that stale pages have led into a circle. A table of a
// billion rows takes about 40.
const maxSteps = 80

// A search is a binary search of one page, for the rowids[from:to] that have all
// come the same way. It has ended if those are none.
type search struct {
	page      uint32 // where it starts in the file
	cell      uint32 // where the middle cell does, or 0 if the page is yet to be read
	low, high uint32 // the cells that are left, high excluded
	from, to  uint32
	header    uint32 // its size, which tells a leaf
}

// middle is the cell that SQLite tries next.
func (s *search) middle() uint32 { return (s.low + s.high - 1) / 2 }

func (s *search) end() { s.to = s.from }

// Rehearsal keeps its memory from one run to the next. The zero value is ready to use.
type Rehearsal struct {
	file     []byte
	pageSize uint32
	rowids   []int64
	found    int

	searches []search
	wanted   []uint32 // what the next step will read
}

// Run seeks ascending rowids in the table with the given root page, and returns
// how many it has found. The file must be smaller than 4 GiB.
func (r *Rehearsal) Run(file []byte, root uint32, rowids []int64) (found int) {
	// A stale page may point out of bounds, or at a part of the file that has been cut off.
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		_ = recover()
		found, r.file, r.rowids = r.found, nil, nil
	}()
	r.file, r.rowids, r.found = file, rowids, 0
	r.pageSize = uint32(binary.BigEndian.Uint16(file[pageSizeAt:]))
	if r.pageSize == 1 {
		r.pageSize = 1 << 16
	}
	r.searches = append(r.searches[:0], search{to: uint32(len(rowids))})
	r.enter(&r.searches[0], root)
	for step := 0; step < maxSteps && len(r.searches) > 0; step++ {
		r.step()
	}
	return r.found
}

// step takes each search one read further, and asks for what they will read next.
func (r *Rehearsal) step() {
	r.wanted = r.wanted[:0]
	for i := len(r.searches) - 1; i >= 0; i-- { // Those that split off wait for the next step.
		switch s := &r.searches[i]; {
		case s.from == s.to:
			last := len(r.searches) - 1
			*s, r.searches = r.searches[last], r.searches[:last]
		case s.cell == 0:
			r.open(s)
		default:
			r.compare(s)
		}
	}
	prefetch.Each(r.file, r.wanted)
}

// enter starts on a page. Its first lines have the offsets of a leaf's cells.
func (r *Rehearsal) enter(s *search, number uint32) {
	if number == 0 || uint64(number)*uint64(r.pageSize) > uint64(len(r.file)) {
		s.end()
		return
	}
	s.page, s.cell = (number-1)*r.pageSize, 0
	r.wanted = append(r.wanted, s.page, s.page+prefetch.Line, s.page+2*prefetch.Line)
}

func (r *Rehearsal) open(s *search) {
	switch r.file[s.page] {
	case interiorPage:
		s.header = interiorHeader
	case leafPage:
		s.header = leafHeader
	default:
		s.end()
		return
	}
	s.low, s.high = 0, r.cellCount(s)
	r.goOn(s)
}

// compare halves a search at its middle cell.
func (r *Rehearsal) compare(s *search) {
	key, middle := r.key(s), s.middle()
	if first := r.rowids[s.from]; s.to-s.from == 1 && first != key {
		// Most steps are of this kind, and it compiles to no branch to mispredict.
		low, high := s.low, middle
		if first > key {
			low, high = middle+1, s.high
		}
		s.low, s.high = low, high
		r.goOn(s)
		return
	}
	r.split(s, key)
}

// split deals a search's rowids out to either side of the middle cell's key.
func (r *Rehearsal) split(s *search, key int64) {
	below, middle := s.from, s.middle()
	for below < s.to && r.rowids[below] < key {
		below++
	}
	whole := *s
	s.end()
	r.branch(&whole, whole.low, middle, whole.from, below)
	if below < whole.to && r.rowids[below] == key {
		r.arrive(&whole, below)
		below++
	}
	r.branch(&whole, middle+1, whole.high, below, whole.to)
}

// arrive ends the search of a page for the rowid that its middle cell has.
func (r *Rehearsal) arrive(s *search, rowid uint32) {
	if s.header == leafHeader {
		r.found++
		r.wanted = append(r.wanted, s.cell+prefetch.Line)
	} else {
		r.branch(s, s.middle(), s.middle(), rowid, rowid+1)
	}
}

// branch starts a search of some of another's cells and rowids.
func (r *Rehearsal) branch(of *search, low, high, from, to uint32) {
	if from < to {
		r.searches = append(r.searches, search{})
		s := &r.searches[len(r.searches)-1]
		s.page, s.header, s.low, s.high, s.from, s.to = of.page, of.header, low, high, from, to
		r.goOn(s)
	}
}

// goOn moves to the middle cell, or to the child that is left once no cell is.
func (r *Rehearsal) goOn(s *search) {
	switch {
	case s.low < s.high:
		s.cell = r.cell(s, s.middle())
		r.wanted = append(r.wanted, s.cell)
	case s.header == leafHeader:
		s.end()
	case s.low == r.cellCount(s):
		r.enter(s, binary.BigEndian.Uint32(r.file[s.page+rightChildAt:]))
	default:
		r.enter(s, binary.BigEndian.Uint32(r.file[r.cell(s, s.low):]))
	}
}

func (r *Rehearsal) cellCount(s *search) uint32 {
	return uint32(binary.BigEndian.Uint16(r.file[s.page+cellCountAt:]))
}

func (r *Rehearsal) cell(s *search, i uint32) uint32 {
	return s.page + uint32(binary.BigEndian.Uint16(r.file[s.page+s.header+2*i:]))
}

// key returns the rowid of the middle cell. On a leaf it follows the row's size.
func (r *Rehearsal) key(s *search) int64 {
	cell, skip := r.file[s.cell:], childSize
	if s.header == leafHeader {
		_, skip = varint(cell)
	}
	key, _ := varint(cell[skip:])
	return key
}

// varint reads seven bits a byte, the highest first, and all eight of a ninth byte.
func varint(data []byte) (n int64, size int) {
	for i := range 8 {
		n = n<<7 | int64(data[i]&0x7f)
		if data[i] < 0x80 {
			return n, i + 1
		}
	}
	return n<<8 | int64(data[8]), 9
}

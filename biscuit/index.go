package biscuit

import (
	"math"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
)

const (
	offsetBits = 30
	offsetMask = 1<<offsetBits - 1
)

// Index answers patterns over a fixed list of rows.
//
// It files distinct values, numbered in the order in which they first appear.
// So the rows before any given row need only the values before some value,
// which lets a search stop early.
type Index struct {
	text []byte
	// Value v is text[offsets[v]:offsets[v+1]]. The bits above offsetBits in
	// the second of those hold its class.
	offsets []uint32

	// These four are nil when every row is a value of its own.
	codes  []uint32 // each row's value, in as few bits as the greatest takes
	starts []uint32 // value v's rows are rows[starts[v]:starts[v+1]]
	rows   []uint32
	debuts []uint32 // the first row of one value in debutStep

	blocks     []block
	withNUL    nulRows
	tombstones *roaring.Bitmap // nil when there are none

	textSize int
	format   uint32 // what it was built or stored as, and so is written as
}

// Len returns the number of rows, deleted ones included.
func (ix *Index) Len() int {
	if ix.codes != nil {
		return len(ix.rows)
	}
	return ix.values()
}

// Text returns a row's text up to any NUL byte, which the caller must not change.
// It reports false for NULL and for a row that does not exist.
func (ix *Index) Text(row uint32) (text []byte, ok bool) {
	if int64(row) >= int64(ix.Len()) {
		return nil, false
	}
	if text, _ = ix.value(ix.valueOf(row)); isNull(text) {
		return nil, false
	}
	return text[:len(text):len(text)], true
}

// Without returns an Index in which the given rows are deleted as well. It
// shares all memory with ix, and keeps rows, which must not change afterwards.
// To free the deleted rows' memory, build a new Index from the others.
func (ix *Index) Without(rows *roaring.Bitmap) *Index {
	if rows == nil || rows.IsEmpty() {
		return ix
	}
	view := *ix
	view.tombstones = rows
	if ix.tombstones != nil {
		view.tombstones = roaring.Or(ix.tombstones, rows)
	}
	return &view
}

// Size returns the bytes that the Index holds, its tombstones aside.
func (ix *Index) Size() int {
	size := len(ix.text) + arrays.Size(ix.offsets) + arrays.Size(ix.codes) + arrays.Size(ix.starts) + arrays.Size(ix.rows) + arrays.Size(ix.debuts)
	for i := range ix.blocks {
		size += ix.blocks[i].memory()
	}
	return size + ix.withNUL.size()
}

// TextSize returns the bytes of all rows' text, which is what a scan would read.
// It counts a value once for each of its rows, deleted ones included.
func (ix *Index) TextSize() int { return ix.textSize }

func (ix *Index) measureText() {
	var size int64
	for v := range ix.values() {
		if from, to := ix.extent(v, v+1); to-from != 1 || !isNull(ix.text[from:to]) {
			size += int64(to-from) * int64(ix.rowCount(v))
		}
	}
	ix.textSize = int(min(size, math.MaxInt))
}

func (ix *Index) rowCount(v int) int {
	if ix.codes == nil {
		return 1
	}
	return int(ix.starts[v+1] - ix.starts[v])
}

func (ix *Index) values() int { return max(0, len(ix.offsets)-1) }

func (ix *Index) value(v int) ([]byte, textClass) {
	end := ix.offsets[v+1]
	return ix.text[ix.offsets[v]&offsetMask : end&offsetMask], textClass(end >> offsetBits)
}

// extent returns where the text of the values from <= v < to lies.
func (ix *Index) extent(from, to int) (start, end int) {
	return int(ix.offsets[from] & offsetMask), int(ix.offsets[to] & offsetMask)
}

// weigh returns how many rows have the given values of a block.
func (ix *Index) weigh(b *block, values []uint16) int {
	if ix.codes == nil {
		return len(values)
	}
	rows, starts := uint32(0), ix.starts[b.first:]
	for _, v := range values {
		rows += starts[int(v)+1] - starts[v]
	}
	return int(rows)
}

// matches tests value v, which is not NULL, and ignores the pattern's negation.
func (ix *Index) matches(p *Pattern, v int) bool {
	text, class := ix.value(v)
	if p.rule != nil {
		return p.matchRule(text)
	}
	if class < p.probes.below && !p.never {
		return p.probes.match(text)
	}
	return p.matchChars(text)
}

// accepts tests any value against the whole pattern.
func (ix *Index) accepts(p *Pattern, v int) bool {
	text, _ := ix.value(v)
	return !isNull(text) && ix.matches(p, v) != p.negated
}

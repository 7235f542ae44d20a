package biscuit

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"
	"golang.org/x/text/cases"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
)

// A stored Index is a series of arrays, framed as package arrays describes:
//
//	uint32  formatVersion
//	byte    the Unicode version of the folding, such as "15.0.0"
//	byte    tombstones, in Roaring's portable format, or nothing
//	byte    text, with its padding
//	uint32  offsets, then codes, then starts, then rows
//
// and for each block of 65,536 values:
//
//	uint32  positions
//	entry   table
//	uint32  triples
//	uint16  arrays; those of the table are packed from 96 values on
//	uint64  bitmaps
//	uint16  sliceOf, of its signatures; this and the next two may be empty
//	uint32  counts
//	uint64  bits
//
// and then, for the rows that have a NUL byte:
//
//	uint32  their numbers
//	byte    their whole texts
//	uint32  where each of those ends
//
// The rows "ab", "c", "ab" have the text "abc", offsets 0 2 3, codes 0b010,
// starts 0 2 3, rows 0 2 1, and one block, which is too small to have lists.
const formatVersion = 2

// unsignedFormat is formatVersion less the arrays of signatures and of rows with a NUL.
// It packs neither arrays nor codes.
const unsignedFormat = 1

var errOtherFormat = errors.New("biscuit: the index has another format, byte order or Unicode version; build it again")

// WriteTo writes the Index in the form that Load reads.
func (ix *Index) WriteTo(to io.Writer) (int64, error) {
	w := &arrays.Writer{To: to}
	var tombstones []byte
	if ix.tombstones != nil {
		tombstones, w.Err = ix.tombstones.ToBytes()
	}
	arrays.Put(w, []uint32{cmp.Or(ix.format, formatVersion)})
	arrays.Put(w, []byte(cases.UnicodeVersion))
	arrays.Put(w, tombstones)
	arrays.Put(w, ix.text)
	for _, a := range [][]uint32{ix.offsets, ix.codes, ix.starts, ix.rows} {
		arrays.Put(w, a)
	}
	for i := range ix.blocks {
		b := &ix.blocks[i]
		arrays.Put(w, []uint32{uint32(b.positions)})
		arrays.Put(w, b.table)
		arrays.Put(w, b.triples)
		arrays.Put(w, b.arrays)
		arrays.Put(w, b.bitmaps)
		if ix.format != unsignedFormat {
			arrays.Put(w, b.signatures.sliceOf)
			arrays.Put(w, b.signatures.counts)
			arrays.Put(w, b.signatures.bits)
		}
	}
	if ix.format != unsignedFormat {
		ix.withNUL.write(w)
	}
	return w.Written, w.Err
}

// Load opens an Index in place: it keeps data, which must not change. It
// rejects data that would make a search fail, but has no checksum to notice
// every damaged byte. Store one beside the data.
func Load(data []byte) (*Index, error) {
	r := arrays.NewReader(data)
	version, unicode := arrays.Get[uint32](r), arrays.Get[byte](r)
	ix := &Index{}
	if r.Require(len(version) == 1) {
		ix.format = version[0]
		if ix.format < unsignedFormat || ix.format > formatVersion || string(unicode) != cases.UnicodeVersion {
			return nil, errOtherFormat
		}
	}
	if tombstones := arrays.Get[byte](r); len(tombstones) > 0 {
		ix.tombstones = roaring.New()
		r.Require(ix.tombstones.UnmarshalBinary(tombstones) == nil && ix.tombstones.Validate() == nil)
	}
	ix.text = arrays.Get[byte](r)
	for _, a := range []*[]uint32{&ix.offsets, &ix.codes, &ix.starts, &ix.rows} {
		*a = arrays.Get[uint32](r)
	}
	if r.Require(ix.soundText() && ix.soundRows()) {
		ix.divide()
	}
	for i := range ix.blocks {
		ix.blocks[i].load(r)
		if ix.format != unsignedFormat {
			ix.blocks[i].loadSignatures(r, ix)
		}
	}
	if ix.format != unsignedFormat {
		ix.withNUL.load(r, ix.Len())
	}
	if err := r.Close(); err != nil {
		return nil, fmt.Errorf("biscuit: %w", err)
	}
	return ix, nil
}

// soundText guards the vector kernel, which has no bounds checks.
func (ix *Index) soundText() bool {
	last := uint32(0)
	for _, offset := range ix.offsets {
		if offset&offsetMask < last {
			return false
		}
		last = offset & offsetMask
	}
	return len(ix.offsets) == 0 || int(last)+textPadding == len(ix.text)
}

func (ix *Index) soundRows() bool {
	if ix.codes == nil {
		return ix.starts == nil && ix.rows == nil
	}
	if ix.values() == 0 || len(ix.codes) != ix.codeWords() || len(ix.starts) != ix.values()+1 || ix.starts[0] != 0 ||
		int(ix.starts[ix.values()]) != len(ix.rows) {
		return false
	}
	for v := range ix.values() {
		from, to := ix.starts[v], ix.starts[v+1]
		if from >= to || int(to) > len(ix.rows) || to-from > 1 && !slices.IsSorted(ix.rows[from:to]) {
			return false
		}
	}
	return arrays.Below(ix.rows, len(ix.rows))
}

func (b *block) load(r *arrays.Reader) {
	positions := arrays.Get[uint32](r)
	b.table, b.triples = arrays.Get[entry](r), arrays.Get[uint32](r)
	b.arrays, b.bitmaps = arrays.Get[uint16](r), arrays.Get[uint64](r)
	if r.Require(len(positions) == 1) && b.table != nil {
		b.positions = int(positions[0])
		r.Require(b.soundTriples() && b.soundTable())
	}
}

func (b *block) loadSignatures(r *arrays.Reader, ix *Index) {
	g := &b.signatures
	g.sliceOf, g.counts, g.bits = arrays.Get[uint16](r), arrays.Get[uint32](r), arrays.Get[uint64](r)
	if g.exist() {
		g.cover(ix, b)
		r.Require(len(g.counts) > classSlices && int64(len(g.bits)) == int64(len(g.counts))*int64(g.words) &&
			bits.OnesCount(uint(len(g.sliceOf))) == 1 && arrays.Below(g.sliceOf, len(g.counts)))
	}
}

func (b *block) soundTriples() bool {
	if b.triples == nil {
		return true
	}
	if len(b.triples) < 2 || bits.OnesCount(uint(len(b.triples)-1)) != 1 {
		return false
	}
	first := int(b.triples[0] &^ unlisted)
	start := first
	for _, next := range b.triples[1:] {
		end := int(next &^ unlisted)
		if end < start || end-start > min(b.size, blockSize/16) {
			return false
		}
		start = end
	}
	return start <= len(b.arrays) && b.holds(b.arrays[first:start])
}

func (b *block) soundTable() bool {
	var buffer arrayBuffer
	hasRoom := false
	for i := range b.table {
		e := &b.table[i]
		hasRoom = hasRoom || e.key() == 0
		switch n := e.values(); {
		case n == 0 || n == b.size:
		case b.isDense(n):
			if e.start() > len(b.bitmaps)-b.words() {
				return false
			}
		case e.start() > len(b.arrays)-b.arraySize(n) || !b.soundArray(b.arrays[e.start():][:b.arraySize(n)], n, &buffer):
			return false
		}
	}
	return hasRoom && bits.OnesCount(uint(len(b.table))) == 1
}

func (b *block) soundArray(array []uint16, values int, buffer *arrayBuffer) bool {
	if !b.isPacked(values) {
		return b.holds(array)
	}
	p := asPacked(array, values)
	return p.isSound() && (b.size == blockSize || b.holds(p.around(span{0, blockSize}, buffer)))
}

// holds reports whether all the values are the block's.
func (b *block) holds(values []uint16) bool {
	return b.size == blockSize || arrays.Below(values, b.size)
}

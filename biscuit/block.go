package biscuit

import (
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
	"github.com/biscuitsql/biscuitsql/internal/bitwise"
)

// blockSize is the span of one Roaring container.
const blockSize = 1 << 16

// block holds the lists of up to blockSize values. Each list is a Roaring
// container, an array or a bitmap, and long arrays are packed. They lie end to end and are intersected in
// place: as roaring.Bitmap values they would be a million objects to allocate
// on load and to trace on every collection.
type block struct {
	first, size int // which values it holds
	positions   int // how many it files from the start
	// unpacked marks a block of format 1. It has no packed arrays, and its entries
	// do not count folded rows.
	unpacked bool

	// table is open-addressed. A block too small to need lists has none.
	table []entry
	// triples[i]:triples[i+1] is bucket i's part of arrays, and the second of
	// those has the bit unlisted if the bucket is too common to have been kept.
	triples []uint32
	arrays  []uint16
	bitmaps []uint64

	// Only a block of long values has signatures, and it has no triples.
	signatures signatures

	knownSeparators atomic.Pointer[[]rune] // set by separators
}

// entry is a key, then where its list starts and how many values it has, then
// its folded rows and how many rows its values have in all. The folded rows of a
// pair have it only by a folding that LIKE does not make, as "Straße" has "ss".
type entry [3]uint64

func (e *entry) key() key    { return key(e[0]) }
func (e *entry) start() int  { return int(e[1] >> 32) }
func (e *entry) values() int { return int(uint32(e[1])) }
func (e *entry) rows() int   { return int(uint32(e[2])) }
func (e *entry) folded() int { return int(e[2] >> 32) }

// list is a set of a block's values. With neither array nor bitmap, it has all
// of them or none.
type list struct {
	// stored is the array, which is packed if it is shorter than values. Read it with members.
	stored       []uint16
	bitmap       []uint64
	values, rows int
	// decides marks one of the lists that together make a plan exact.
	decides bool
}

// arrayPadding is how far past an array's end the vector kernels may write.
const arrayPadding = 32

// arrayBuffer has room for any list that is an array.
type arrayBuffer [blockSize/16 + arrayPadding]uint16

var buffers = sync.Pool{New: func() any { return new(arrayBuffer) }}

// borrowBuffer returns one with any contents. Put it back in buffers.
func borrowBuffer() *arrayBuffer {
	b, _ := buffers.Get().(*arrayBuffer)
	return b
}

// members returns the values of an array that lie in a span, and may put them in buffer.
func (l *list) members(s span, buffer *arrayBuffer) []uint16 {
	if len(l.stored) < l.values {
		return s.cut(asPacked(l.stored, l.values).around(s, buffer))
	}
	return s.cut(l.stored)
}

func (b *block) all() span { return span{0, b.size} }

func (b *block) words() int { return (b.size + 63) / 64 }

// isDense reports whether a bitmap is smaller than an array of that many values.
func (b *block) isDense(values int) bool { return values > b.size/16 }

// arraySize returns how much of arrays a list takes that is not dense.
func (b *block) arraySize(values int) int {
	if b.isPacked(values) {
		return b.packedSize(values)
	}
	return values
}

// home returns the first slot that may have a key.
func (b *block) home(k key) uint32 { return k.hash() & uint32(len(b.table)-1) }

func (b *block) slot(k key) *entry {
	mask := uint32(len(b.table) - 1)
	for i := b.home(k); ; i = (i + 1) & mask {
		if e := &b.table[i]; e.key() == k || e.key() == 0 {
			return e
		}
	}
}

func (b *block) list(k key) list {
	e := b.slot(k)
	l := list{values: e.values(), rows: e.rows()}
	switch {
	case l.values == 0 || l.values == b.size:
	case b.isDense(l.values):
		l.bitmap = b.bitmaps[e.start():][:b.words()]
	default:
		l.stored = b.arrays[e.start():][:b.arraySize(l.values)]
	}
	return l
}

func (b *block) memory() int {
	return arrays.Size(b.table) + arrays.Size(b.triples) + arrays.Size(b.arrays) + arrays.Size(b.bitmaps) + b.signatures.memory()
}

// span is the values from <= v < to of a block.
type span struct{ from, to int }

// words returns the part of a bitmap that covers the span.
func (s span) words(bitmap []uint64) []uint64 { return bitmap[s.from/64 : (s.to+63)/64] }

// cut returns the part of a sorted array that lies in the span.
func (s span) cut(array []uint16) []uint16 {
	if s.from > 0 {
		i, _ := slices.BinarySearch(array, uint16(s.from))
		array = array[i:]
	}
	if s.to < blockSize && len(array) > 0 && int(array[len(array)-1]) >= s.to {
		i, _ := slices.BinarySearch(array, uint16(s.to))
		array = array[:i]
	}
	return array
}

// bitset has a bit for each value of a block. Its methods touch only the words
// of the span that they are given, and keep the bits outside the span clear.
type bitset [blockSize / 64]uint64

func (b *bitset) add(v uint16)    { b[v/64] |= 1 << (v % 64) }
func (b *bitset) remove(v uint16) { b[v/64] &^= 1 << (v % 64) }

// load makes b the values of l in s.
func (b *bitset) load(l list, s span) {
	words := s.words(b[:])
	switch {
	case l.bitmap != nil:
		copy(words, s.words(l.bitmap))
	case l.stored == nil && l.values > 0:
		fill(words)
	default:
		clear(words)
		b.addList(l, s)
	}
	words[0] &= ^uint64(0) << (s.from % 64)
	words[len(words)-1] &= ^uint64(0) >> (-s.to & 63)
}

// addList adds the values in s of a list that is an array, or empty.
func (b *bitset) addList(l list, s span) {
	if len(l.stored) < l.values {
		buffer := borrowBuffer()
		defer buffers.Put(buffer)
		b.addAll(l.members(s, buffer))
	} else {
		b.addAll(s.cut(l.stored))
	}
}

func (b *bitset) addAll(values []uint16) {
	for _, v := range values {
		b.add(v)
	}
}

func (b *bitset) count(s span) int { return bitwise.Count(s.words(b[:])) }

// toArray writes the members in s to out, which must have room for four more.
func (b *bitset) toArray(out []uint16, s span) []uint16 {
	return out[:members(out, s.words(b[:]), uint16(s.from&^63))]
}

// everyValue is a bitset to copy from, which is quicker than a loop of stores.
var everyValue = sync.OnceValue(func() *bitset {
	all := new(bitset)
	for i := range all {
		all[i] = ^uint64(0)
	}
	return all
})

func fill(words []uint64) {
	for len(words) > 0 {
		words = words[copy(words, everyValue()[:]):]
	}
}

// nextBit returns the first set bit from first to last, or -1.
func nextBit(words []uint64, first, last int) int {
	for at := first; at <= last; at = at | 63 + 1 {
		if word := words[at>>6] >> (at & 63); word != 0 {
			if at += bits.TrailingZeros64(word); at <= last {
				return at
			}
			break
		}
	}
	return -1
}

// Package inverted is a full-text index of some rows: for each term, the rows that have
// it and where. It finds a query's rows, scores them by BM25, and picks the best.
package inverted

import (
	"bytes"
	"hash/crc32"
	"slices"
	"sort"
	"sync/atomic"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
)

// Index never changes. Its rows are numbered from zero. It keeps no copy of their text.
type Index struct {
	version string // of the language

	lengths []uint32 // each row's number of words
	digests []uint64 // of each row's text
	present []uint64 // a bit for each row that is not NULL
	words   uint64   // in all rows

	terms arrays.Strings // sorted
	// firsts has each term's first block, and then the number of blocks.
	firsts []uint32
	blocks blocks
	// The common terms also have their rows as bits, which a filter only has to copy.
	common []uint32
	dense  []uint64

	lastDead atomic.Pointer[deadWords]
}

// A term is common if one row in so many has it. Its bits then take at most a byte for
// each of its rows.
const commonShare = 8

func isCommon(rowsWithTerm, rows int) bool {
	return rowsWithTerm > blockRows && rowsWithTerm >= rows/commonShare
}

// Len returns the number of rows.
func (x *Index) Len() int { return len(x.lengths) }

// Size returns the bytes that it holds.
func (x *Index) Size() int {
	return arrays.Size(x.lengths) + arrays.Size(x.digests) + arrays.Size(x.present) + x.terms.Size() +
		arrays.Size(x.firsts) + x.blocks.size() + arrays.Size(x.common) + arrays.Size(x.dense)
}

// AverageLength returns the mean number of words in a row, or 1 if there are none.
func (x *Index) AverageLength() float64 { return average(x.words, x.Len()) }

func average(words uint64, rows int) float64 {
	if words == 0 || rows == 0 {
		return 1
	}
	return float64(words) / float64(rows)
}

// Holds reports whether a row was indexed with this text, which is nil for NULL.
func (x *Index) Holds(row uint32, text []byte) bool { return x.digests[row] == digestOf(text) }

// digestOf is zero for NULL alone. The two checksums have unrelated polynomials, and
// processors compute both.
func digestOf(text []byte) uint64 {
	if text == nil {
		return 0
	}
	return uint64(crc32.ChecksumIEEE(text))<<32 | uint64(crc32.Checksum(text, crc32.MakeTable(crc32.Castagnoli))) | 1
}

// summarize sets what follows from the rows' lengths and digests.
func (x *Index) summarize() {
	x.present = make([]uint64, wordsFor(x.Len()))
	for row, length := range x.lengths {
		x.words += uint64(length)
		if x.digests[row] != 0 {
			setBit(x.present, uint32(row))
		}
	}
}

func wordsFor(rows int) int { return (rows + 63) / 64 }

func setBit(bits []uint64, row uint32) { bits[row/64] |= 1 << (row % 64) }

func (x *Index) list(term int) list {
	l := list{blocks: &x.blocks, first: int(x.firsts[term]), end: int(x.firsts[term+1])}
	if l.end-l.first > 1 {
		if at, ok := slices.BinarySearch(x.common, uint32(term)); ok {
			l.dense = x.dense[at*len(x.present):][:len(x.present)]
		}
	}
	return l
}

// find returns the first term that does not sort before text, and whether that is text.
func (x *Index) find(text string) (term int, found bool) {
	wanted := []byte(text)
	return sort.Find(x.terms.Len(), func(i int) int { return bytes.Compare(wanted, x.terms.At(i)) })
}

// withPrefix returns the terms that start with a prefix.
func (x *Index) withPrefix(prefix string) (from, to int) {
	from, _ = x.find(prefix)
	to, _ = x.find(prefix + "\xff") // UTF-8 has no such byte.
	return from, to
}

func (x *Index) newEncoder() *encoder {
	return &encoder{lengths: x.lengths, average: x.AverageLength()}
}

// deadWords is how many words some rows have.
type deadWords struct {
	rows  *roaring.Bitmap
	words uint64
}

// liveWords remembers its last sum, since searches share one set of dead rows until the
// next write. Such a set never changes.
func (x *Index) liveWords(dead *roaring.Bitmap) uint64 {
	if dead == nil {
		return x.words
	}
	last := x.lastDead.Load()
	if last == nil || last.rows != dead {
		last = &deadWords{rows: dead}
		for row := range roaring.Values(dead) {
			last.words += uint64(x.lengths[row])
		}
		x.lastDead.Store(last)
	}
	return x.words - last.words
}

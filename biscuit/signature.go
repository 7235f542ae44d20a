package biscuit

import (
	"slices"
	"unicode/utf8"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
)

const (
	// chunkSize is two cache lines. Larger chunks hold most common pairs, and so
	// narrow little. Smaller ones make each slice longer to read.
	chunkSize = 128
	// A chunk's signature covers this many characters after the chunk too, so a
	// match that is not much longer needs only the chunk in which it starts.
	overlap = 8
	// classSlices is how many slices come before those of the grams.
	classSlices = int(classOdd)
	// Reading more slices than this for one part removes too few chunks to pay.
	maxSlices = 8
	// Grams further into a part than this many characters are left to verification.
	maxGramEnd = chunkSize
)

// signatures tell which chunks of a block's text may hold a gram: one, two or
// three characters in a row. They are a bit-sliced signature file. Each gram
// belongs to a slice, which has a bit for every chunk. Rare grams share slices,
// so a set bit means "perhaps" and a clear one "no".
//
// Chunks are cut from Index.text with no regard to values. Lists of chunks would
// be exact, but at two bytes an entry they would be twice the size of the text.
type signatures struct {
	first, words int // the first chunk, and the words in one slice

	sliceOf []uint16 // by a gram's hash
	counts  []uint32 // the bits that are set in each slice
	// bits is the slices, end to end. The first classSlices of them have the
	// chunks with a character of at least classStable, classCased and classOdd.
	bits []uint64
}

// cover sizes the slices for a block's text.
func (g *signatures) cover(ix *Index, b *block) {
	from, to := ix.extent(b.first, b.first+b.size)
	g.first = from / chunkSize
	g.words = (to/chunkSize-g.first)/64 + 1
}

func (g *signatures) exist() bool { return g.bits != nil }

func (g *signatures) slice(i int) []uint64 { return g.bits[i*g.words:][:g.words] }

func (g *signatures) classSlice(class textClass) []uint64 { return g.slice(int(class - classStable)) }

func (g *signatures) memory() int {
	return arrays.Size(g.sliceOf) + arrays.Size(g.counts) + arrays.Size(g.bits)
}

// chunkAt returns the chunk that holds an offset of Index.text.
func (g *signatures) chunkAt(offset int) int { return offset/chunkSize - g.first }

// isBelow reports whether the chunks of text[from:to] have only characters
// below a class.
func (g *signatures) isBelow(class textClass, from, to int) bool {
	return class > classASCII && nextBit(g.classSlice(class), g.chunkAt(from), g.chunkAt(to-1)) < 0
}

// gramBucket hashes a gram. One that is shorter than three starts with zeros.
func gramBucket(a, b, c rune, buckets int) int {
	hash := uint32(a)*0x9e3779b1 + uint32(b)*0x85ebca6b + uint32(c)*0xc2b2ae35
	return int(hash>>16) & (buckets - 1)
}

// gramSlice is a slice that must have a bit set near each match of a part: in
// the chunk where the match starts, or in one of the reach chunks after it.
type gramSlice struct{ slice, reach int }

// appendSlices appends those of a part's slices that narrow most.
func (g *signatures) appendSlices(chosen []gramSlice, part []atom) []gramSlice {
	first, end := len(chosen), 0
	var a, b rune // the two characters before, or zero for one that may be anything
	for _, atom := range part[:min(len(part), maxGramEnd)] {
		if atom.kind != literalAtom {
			a, b, end = 0, 0, end+1
			continue
		}
		folded := foldKey(atom.char)
		for _, c := range folded.chars() {
			chosen = g.choose(chosen, first, gramBucket(0, 0, c, len(g.sliceOf)), end)
			if b != 0 {
				chosen = g.choose(chosen, first, gramBucket(0, b, c, len(g.sliceOf)), end)
			}
			if a != 0 {
				chosen = g.choose(chosen, first, gramBucket(a, b, c, len(g.sliceOf)), end)
			}
			a, b = b, c
		}
		end++
	}
	return chosen
}

// choose keeps chosen[first:] the sparsest slices, in order. The gram ends at
// most end characters after the first of its part.
func (g *signatures) choose(chosen []gramSlice, first, bucket, end int) []gramSlice {
	s := gramSlice{slice: int(g.sliceOf[bucket])}
	if end > overlap {
		s.reach = (end*utf8.UTFMax + chunkSize - 1) / chunkSize
	}
	isChosen := slices.ContainsFunc(chosen[first:], func(other gramSlice) bool { return other.slice == s.slice })
	if isChosen || g.density(s) > 0.75 {
		return chosen
	}
	at := len(chosen)
	for at > first && g.density(chosen[at-1]) > g.density(s) {
		at--
	}
	chosen = slices.Insert(chosen, at, s)
	return chosen[:min(len(chosen), first+maxSlices)]
}

// density is about the share of chunks that a slice lets through.
func (g *signatures) density(s gramSlice) float64 {
	return float64(g.counts[s.slice]) * float64(1+s.reach) / float64(64*g.words)
}

// mark sets in marks, which starts at the given word of a slice, the chunks in
// which a part with these slices may start.
func (g *signatures) mark(marks []uint64, word int, part []gramSlice) {
	fill(marks)
	for _, s := range part {
		if s.reach == 0 {
			and(marks, g.slice(s.slice)[word:])
		}
	}
	for _, s := range part {
		if s.reach > 0 {
			// A malformed character has any length, and can put a gram out of reach.
			andWithin(marks, g.slice(s.slice)[word:], g.classSlice(classOdd)[word:], s.reach)
		}
	}
}

// andWithin keeps the marks that a bit of a or b equals, or follows within reach.
func andWithin(marks, a, b []uint64, reach int) {
	for i, mark := range marks {
		if mark == 0 {
			continue
		}
		here, next := a[i]|b[i], uint64(0)
		if i+1 < len(a) {
			next = a[i+1] | b[i+1]
		}
		near := here
		for n := 1; n <= reach; n++ {
			near |= here>>n | next<<(64-n)
		}
		marks[i] = mark & near
	}
}

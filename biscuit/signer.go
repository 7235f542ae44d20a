package biscuit

import (
	"cmp"
	"context"
	"math/bits"
	"runtime"
	"slices"
	"sort"
	"unicode/utf8"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
	"github.com/biscuitsql/biscuitsql/internal/bitwise"
	"github.com/biscuitsql/biscuitsql/internal/parallel"
)

const (
	// A value is long from this many bytes. A shorter one is read whole for
	// little more than one chunk.
	longValue = 2 * chunkSize
	// Less text than this is read whole in a microsecond or so.
	minSignedText = 16 << 10
	// This many chunks show well enough which grams are common.
	sampledChunks = 1 << 13
	maxBuckets    = 1 << 16
	// One task of a build fills this many words of each slice: whole cache lines.
	wordsPerTask = 32
)

// needsSignatures reports whether most of a block's text is in long values.
func (ix *Index) needsSignatures(b *block) bool {
	from, to := ix.extent(b.first, b.first+b.size)
	long := 0
	for v := range b.size {
		if text, _ := ix.value(b.first + v); len(text) >= longValue {
			long += len(text)
		}
	}
	return to-from >= minSignedText && 2*long >= to-from
}

// signer builds a block's signatures.
type signer struct {
	*signatures
	ix    *Index
	block *block
}

// sign gives a block signatures, once it has its lists.
func (ix *Index) sign(ctx context.Context, b *block) error {
	s := signer{&b.signatures, ix, b}
	s.cover(ix, b)
	s.assignSlices()
	s.bits = arrays.Make[uint64](len(s.counts) * s.words)
	tasks := (s.words + wordsPerTask - 1) / wordsPerTask
	err := parallel.Do(ctx, runtime.GOMAXPROCS(0), tasks, func(_, task int) {
		s.fillWords(task*wordsPerTask, min((task+1)*wordsPerTask, s.words))
	})
	for i := range s.counts {
		s.counts[i] = uint32(bitwise.Count(s.slice(i)))
	}
	return err
}

// sliceCount spends what the lists have left of 15/16 of the text's size, so
// that an index stays within twice its text. Slices with fewer than one bit in
// 16 set would narrow no better for their size.
func (s *signer) sliceCount(gramsPerChunk int) int {
	const fewest, bitsPerChunk = 128, 8 * chunkSize
	room := s.words*8*bitsPerChunk*15/16 - s.block.memory() - 4*s.block.size
	return max(fewest, min(room/(8*s.words), 16*gramsPerChunk))
}

// assignSlices deals the buckets out, commonest first, each to the emptiest
// slice. So a common gram has a slice to itself, and drowns no rare one.
func (s *signer) assignSlices() {
	s.sliceOf = make([]uint16, min(maxBuckets, 256<<bits.Len(uint(s.words))))
	weights, gramsPerChunk := s.sampleGrams()
	s.counts = make([]uint32, s.sliceCount(gramsPerChunk))
	buckets := make([]int, len(weights))
	for i := range buckets {
		buckets[i] = i
	}
	slices.SortStableFunc(buckets, func(a, b int) int { return cmp.Compare(weights[b], weights[a]) })
	type load struct{ slice, weight int }
	loads := make([]load, len(s.counts)-classSlices) // the emptiest first
	for i := range loads {
		loads[i].slice = classSlices + i
	}
	for _, bucket := range buckets {
		emptiest := load{loads[0].slice, loads[0].weight + weights[bucket] + 1}
		s.sliceOf[bucket] = uint16(emptiest.slice)
		at := sort.Search(len(loads)-1, func(i int) bool { return loads[i+1].weight > emptiest.weight })
		copy(loads, loads[1:at+1])
		loads[at] = emptiest
	}
}

// sampleGrams weighs each bucket by the sampled chunks that have it.
func (s *signer) sampleGrams() (weights []int, gramsPerChunk int) {
	weights = make([]int, len(s.sliceOf))
	lastSeen := make([]int, len(s.sliceOf))
	chunks, samples, grams := 64*s.words, min(64*s.words, sampledChunks), 0
	var buckets []uint16
	for i := 1; i <= samples; i++ {
		chunk := int(int64(i-1) * int64(chunks) / int64(samples))
		buckets, _ = s.readChunk(buckets[:0], chunk, s.valueAt(chunk))
		for _, bucket := range buckets {
			if lastSeen[bucket] != i {
				lastSeen[bucket] = i
				weights[bucket] += 4
				grams++
			}
		}
	}
	return weights, grams / samples
}

// fillWords sets the bits of some words of every slice. It gathers each word's
// in one place first, since the slices lie far apart.
func (s *signer) fillWords(from, to int) {
	words := make([]uint64, len(s.counts))
	var buckets []uint16
	for word := from; word < to; word++ {
		clear(words)
		for bit := range 64 {
			var class textClass
			chunk := 64*word + bit
			buckets, class = s.readChunk(buckets[:0], chunk, s.valueAt(chunk))
			for _, bucket := range buckets {
				words[s.sliceOf[bucket]] |= 1 << bit
			}
			for slice := range class {
				words[slice] |= 1 << bit
			}
		}
		for slice, bits := range words {
			s.bits[slice*s.words+word] = bits
		}
	}
}

// valueAt returns the first of the block's values that ends after a chunk's start.
func (s *signer) valueAt(chunk int) int {
	ends, start := s.ix.offsets[s.block.first+1:], (s.first+chunk)*chunkSize
	return s.block.first + sort.Search(s.block.size, func(v int) bool { return int(ends[v]&offsetMask) > start })
}

// readChunk appends the buckets of a chunk's grams, given its first value, and
// returns the last class of its characters.
func (s *signer) readChunk(buckets []uint16, chunk, v int) ([]uint16, textClass) {
	start, class := (s.first+chunk)*chunkSize, classASCII
	for ; v < s.block.first+s.block.size; v++ {
		from, to := s.ix.extent(v, v+1)
		if from >= start+chunkSize {
			break
		}
		text := s.ix.text[:to]
		var valueClass textClass
		buckets, valueClass = s.readGrams(buckets, text[charStart(text, max(from, start), max(from, start-utf8.UTFMax+1)):], to-start-chunkSize)
		class = max(class, valueClass)
	}
	return buckets, class
}

// readGrams reads the characters that start before the last skip bytes of text,
// and overlap more.
func (s *signer) readGrams(buckets []uint16, text []byte, skip int) ([]uint16, textClass) {
	class, size := classASCII, len(s.sliceOf)
	var a, b rune
	add := func(c rune) {
		buckets = append(buckets, uint16(gramBucket(0, 0, c, size)), uint16(gramBucket(0, b, c, size)), uint16(gramBucket(a, b, c, size)))
		a, b = b, c
	}
	for i, more := 0, overlap; i < len(text) && more > 0; {
		if i >= len(text)-skip {
			more--
		}
		if text[i] < utf8.RuneSelf {
			add(lowerASCII(rune(text[i])))
			i++
			continue
		}
		r, n := decode(text[i:])
		folded := foldKey(r)
		for _, c := range folded.chars() {
			add(c)
		}
		class = max(class, classOf(text[i:i+n]))
		i += n
	}
	return buckets, class
}

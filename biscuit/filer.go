package biscuit

import (
	"math/bits"
	"slices"
	"unicode/utf8"
)

const (
	// Verifying this many values takes no longer than consulting lists.
	minListed = 32
	// Values are short when their mean length is at most this many characters.
	shortValue = 12
)

// draft is a list being gathered.
type draft struct {
	values []uint16
	key    key
	last   uint32 // the last value added, plus one
	// Of a pair: its folded rows, and the last value that has it as written, plus one.
	folded, lastWritten uint32
}

// add takes a repeat back out by arithmetic, since a branch on it would be
// mispredicted for most characters.
func (d *draft) add(value uint16) {
	repeat := int((uint64(d.last^(uint32(value)+1)) - 1) >> 63)
	d.values = append(d.values, value)
	d.values, d.last = d.values[:len(d.values)-repeat], uint32(value)+1
}

// addPair is add for a value that folding changes. It counts the value's rows as
// folded until the pair turns up as it was written.
func (d *draft) addPair(value uint16, rows uint32, written bool) {
	if d.last != uint32(value)+1 {
		d.folded += rows
	}
	if written && d.lastWritten != uint32(value)+1 {
		d.folded, d.lastWritten = d.folded-rows, uint32(value)+1
	}
	d.add(value)
}

// filer builds blocks, one after another, and reuses its memory for each.
type filer struct {
	drafts  []draft // open-addressed by key
	used    int
	triples tripleDrafts
	lengths []uint8 // how many of the atLeastKey lists each value is in
}

func (f *filer) build(ix *Index, b *block) {
	if b.size < minListed {
		return
	}
	f.reset(ix, b)
	for v := range b.size {
		if text, class := ix.value(b.first + v); !isNull(text) {
			f.file(uint16(v), text, class, b.positions, uint32(ix.rowCount(b.first+v)))
		}
	}
	f.fileLeastLengths()
	f.pack(ix, b)
}

func (f *filer) fileLeastLengths() {
	for n := range maxAtLeast + 1 {
		d := f.draft(numberKey(atLeastKey, n))
		values, count := slices.Grow(d.values, len(f.lengths))[:len(f.lengths)], 0
		for v, lists := range f.lengths {
			values[count] = uint16(v)
			count += int(uint(n-int(lists)) >> (bits.UintSize - 1))
		}
		d.values = values[:count]
	}
}

func (f *filer) reset(ix *Index, b *block) {
	b.positions = edgePositions
	if ix.meanLength(b) <= shortValue {
		b.positions = windowPositions
	}
	f.triples.reset(b, !ix.needsSignatures(b))
	f.lengths = make([]uint8, b.size)
	if f.drafts == nil {
		f.drafts = make([]draft, 256)
	}
	for i := range f.drafts {
		f.drafts[i] = draft{key: f.drafts[i].key, values: f.drafts[i].values[:0]}
	}
}

// meanLength estimates the length of a block's values from a sample.
func (ix *Index) meanLength(b *block) int {
	chars := 0
	for i := range minListed {
		text, _ := ix.value(b.first + i*b.size/minListed)
		chars += utf8.RuneCount(text[:min(len(text), maxLength)])
	}
	return chars / minListed
}

func (f *filer) draft(k key) *draft {
	mask := uint32(len(f.drafts) - 1)
	for i := k.hash() & mask; ; i = (i + 1) & mask {
		if d := &f.drafts[i]; d.key == k {
			return d
		} else if d.key == 0 {
			return f.claim(d, k)
		}
	}
}

func (f *filer) claim(d *draft, k key) *draft {
	if f.used < len(f.drafts)/3 {
		f.used++
		d.key = k
		return d
	}
	old := f.drafts
	f.drafts, f.used = make([]draft, 2*len(old)), 0
	for _, d := range old {
		if d.key != 0 {
			*f.draft(d.key) = d
		}
	}
	return f.draft(k)
}

// file adds one value to every list that it belongs in.
func (f *filer) file(v uint16, text []byte, class textClass, positions int, rows uint32) {
	var recent [8]rune // a ring of the last characters
	length, upper := 0, class >= classCased
	var pending folding
	written := 0        // how many characters in a row folding has left as LIKE sees them
	var ascii [2]uint64 // the ASCII characters seen, to be filed once each
	for i := 0; i < len(text) || pending[0] != 0; length++ {
		var c rune
		switch {
		case pending[0] != 0:
			c, pending = pending[0], folding{pending[1]}
			written = 0
		case text[i] < utf8.RuneSelf:
			c = lowerASCII(rune(text[i]))
			upper = upper || c != rune(text[i])
			written++
			i++
		default:
			r, size := decode(text[i:])
			folded := foldKey(r)
			c, pending, i = folded[0], folding{folded[1], folded[2]}, i+size
			written = (written + 1) * oneIf(folded == folding{r} && utf8.ValidRune(r))
		}
		recent[length&7] = c
		if uint32(c) < utf8.RuneSelf {
			ascii[c>>6&1] |= 1 << (c & 63)
		} else {
			f.draft(newKey(charKey, c, 0)).add(v)
		}
		switch pair := newKey(pairKey, recent[(length-1)&7], c); {
		case length == 0:
		case class < classCased:
			f.draft(pair).add(v)
		default:
			f.draft(pair).addPair(v, rows, written >= 2)
		}
		if length >= 2 && len(f.triples.buckets) > 0 {
			f.triples.add(tripleHash(recent[(length-2)&7], recent[(length-1)&7], c), v)
		}
		if length < positions {
			f.draft(newKey(fromStartKey, rune(length), c)).add(v)
		}
	}
	for half, chars := range ascii {
		for ; chars != 0; chars &= chars - 1 {
			f.draft(newKey(charKey, rune(64*half+bits.TrailingZeros64(chars)), 0)).add(v)
		}
	}
	for back := range min(length, edgePositions) {
		f.draft(newKey(fromEndKey, rune(back), recent[(length-1-back)&7])).add(v)
	}
	f.fileShape(v, length, class, upper)
}

func (f *filer) fileShape(v uint16, length int, class textClass, upper bool) {
	f.draft(numberKey(lengthKey, min(length, maxLength))).add(v)
	f.lengths[v] = uint8(min(length, maxAtLeast) + 1)
	for c := classCased; c <= class; c++ {
		f.draft(numberKey(classKey, int(c))).add(v)
	}
	if upper {
		f.draft(numberKey(upperKey, 0)).add(v)
	}
}

// pack moves the drafts into the block, each as the smaller kind of container.
func (f *filer) pack(ix *Index, b *block) {
	f.allocate(b)
	f.triples.pack(b)
	for _, d := range f.drafts {
		if len(d.values) > 0 {
			b.put(&d, ix.weigh(b, d.values))
		}
	}
}

func (f *filer) allocate(b *block) {
	keys, arrayed, bitmaps := 0, 0, 0
	for _, d := range f.drafts {
		n := len(d.values)
		if keys += min(n, 1); !b.isDense(n) {
			arrayed += b.arraySize(n)
		} else if n < b.size {
			bitmaps++
		}
	}
	b.table = make([]entry, 1<<bits.Len(uint(keys+keys/3)))
	b.arrays = make([]uint16, 0, arrayed+f.triples.size())
	b.bitmaps = make([]uint64, 0, bitmaps*b.words())
}

func (b *block) put(d *draft, rows int) {
	start, values := 0, d.values
	switch {
	case len(values) == b.size:
	case b.isDense(len(values)):
		start = len(b.bitmaps)
		b.bitmaps = b.bitmaps[:start+b.words()]
		bitmap := b.bitmaps[start:]
		for _, v := range values {
			bitmap[v/64] |= 1 << (v % 64)
		}
	case b.isPacked(len(values)):
		start = len(b.arrays)
		b.arrays = b.arrays[:start+b.packedSize(len(values))]
		asPacked(b.arrays[start:], len(values)).fill(values)
	default:
		start = len(b.arrays)
		b.arrays = append(b.arrays, values...)
	}
	*b.slot(d.key) = entry{uint64(d.key), uint64(start)<<32 | uint64(len(values)), uint64(d.folded)<<32 | uint64(rows)}
}

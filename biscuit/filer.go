package biscuit

import (
	"math/bits"
	"unicode/utf8"
)

const (
	// Verifying this many values takes no longer than consulting lists.
	minListed = 32
	// More buckets than this outgrow the processor's cache during a build.
	maxTripleBuckets = 1 << 14
	// Values are short when their mean length is at most this many characters.
	shortValue = 12
)

// draft is a list being gathered.
type draft struct {
	values []uint16
	key    key
	last   uint32 // the last value added, plus one
}

func (d *draft) add(value uint16) {
	if d.last != uint32(value)+1 {
		d.last = uint32(value) + 1
		d.values = append(d.values, value)
	}
}

// filer builds blocks, one after another, and reuses its memory for each.
type filer struct {
	drafts  []draft // open-addressed by key
	used    int
	triples []draft
}

func (f *filer) build(ix *Index, b *block) {
	if b.size < minListed {
		return
	}
	f.reset(ix, b)
	for v := range b.size {
		if text, class := ix.value(b.first + v); !isNull(text) {
			f.file(uint16(v), text, class, b.positions)
		}
	}
	f.pack(ix, b)
}

func (f *filer) reset(ix *Index, b *block) {
	b.positions = edgePositions
	if ix.meanLength(b) <= shortValue {
		b.positions = windowPositions
	}
	buckets := min(maxTripleBuckets, 1<<bits.Len(uint(b.size)))
	if len(f.triples) < buckets {
		f.triples = make([]draft, buckets)
	}
	f.triples = f.triples[:buckets]
	if f.drafts == nil {
		f.drafts = make([]draft, 256)
	}
	for _, drafts := range [][]draft{f.drafts, f.triples} {
		for i := range drafts {
			drafts[i].values, drafts[i].last = drafts[i].values[:0], 0
		}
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
func (f *filer) file(v uint16, text []byte, class textClass, positions int) {
	var recent [8]rune // a ring of the last characters
	length, upper := 0, class >= classCased
	bucketMask := uint32(len(f.triples) - 1)
	var pending folding
	for i := 0; i < len(text) || pending[0] != 0; length++ {
		var c rune
		switch {
		case pending[0] != 0:
			c, pending = pending[0], folding{pending[1]}
		case text[i] < utf8.RuneSelf:
			c = lowerASCII(rune(text[i]))
			upper = upper || c != rune(text[i])
			i++
		default:
			r, size := decode(text[i:])
			folded := foldKey(r)
			c, pending, i = folded[0], folding{folded[1], folded[2]}, i+size
		}
		recent[length&7] = c
		f.draft(newKey(charKey, c, 0)).add(v)
		if length >= 1 {
			f.draft(newKey(pairKey, recent[(length-1)&7], c)).add(v)
		}
		if length >= 2 {
			f.triples[tripleHash(recent[(length-2)&7], recent[(length-1)&7], c)&bucketMask].add(v)
		}
		if length < positions {
			f.draft(newKey(fromStartKey, rune(length), c)).add(v)
		}
	}
	for back := range min(length, edgePositions) {
		f.draft(newKey(fromEndKey, rune(back), recent[(length-1-back)&7])).add(v)
	}
	f.fileShape(v, length, class, upper)
}

func (f *filer) fileShape(v uint16, length int, class textClass, upper bool) {
	f.draft(numberKey(lengthKey, min(length, maxLength))).add(v)
	for n := range min(length, maxAtLeast) + 1 {
		f.draft(numberKey(atLeastKey, n)).add(v)
	}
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
	for i, d := range f.triples {
		if b.isCommon(len(d.values)) {
			b.triples[i+1] = unlisted
		} else {
			b.arrays = append(b.arrays, d.values...)
		}
		b.triples[i+1] |= uint32(len(b.arrays))
	}
	for _, d := range f.drafts {
		if len(d.values) > 0 {
			b.put(d.key, d.values, ix.weigh(b, d.values))
		}
	}
}

func (f *filer) allocate(b *block) {
	keys, arrayed, bitmaps := 0, 0, 0
	for _, d := range f.drafts {
		n := len(d.values)
		if keys += min(n, 1); !b.isDense(n) {
			arrayed += n
		} else if n < b.size {
			bitmaps++
		}
	}
	for _, d := range f.triples {
		if !b.isCommon(len(d.values)) {
			arrayed += len(d.values)
		}
	}
	b.table = make([]entry, 1<<bits.Len(uint(keys+keys/3)))
	b.triples = make([]uint32, len(f.triples)+1)
	b.arrays = make([]uint16, 0, arrayed)
	b.bitmaps = make([]uint64, 0, bitmaps*b.words())
}

func (b *block) put(k key, values []uint16, rows int) {
	start := 0
	switch {
	case len(values) == b.size:
	case b.isDense(len(values)):
		start = len(b.bitmaps)
		b.bitmaps = b.bitmaps[:start+b.words()]
		bitmap := b.bitmaps[start:]
		for _, v := range values {
			bitmap[v/64] |= 1 << (v % 64)
		}
	default:
		start = len(b.arrays)
		b.arrays = append(b.arrays, values...)
	}
	*b.slot(k) = entry{uint64(k), uint64(start)<<32 | uint64(len(values)), uint64(rows)}
}

package biscuit

import (
	"math/bits"
	"slices"
)

const (
	// More buckets than this outgrow the processor's cache during a build.
	maxTripleBuckets = 1 << 14
	// A triple that more than one value in this many has is not listed. Those would
	// be a quarter of the index, and narrow little that their pairs do not: where
	// they are, so are many matches.
	commonTriple = 256
	unlisted     = 1 << 31
)

// tripleHash files three characters under a number. Triples share buckets
// because most are too rare to pay for a key, and a literal that long is
// verified anyway.
func tripleHash(a, b, c rune) uint32 {
	return key(uint64(uint32(a))<<42 ^ uint64(uint32(b))<<21 ^ uint64(uint32(c))).hash()
}

func (b *block) bucket(hash uint32) int { return int(hash) & (len(b.triples) - 2) }

func (b *block) tripleList(hash uint32) list {
	if b.triples == nil {
		return list{values: b.size}
	}
	bucket := b.bucket(hash)
	start, end := b.triples[bucket]&^unlisted, b.triples[bucket+1]
	if end&unlisted != 0 {
		return list{values: b.size}
	}
	return list{stored: b.arrays[start:end], values: int(end - start)}
}

// tripleDrafts gathers a block's triples. Each bucket has a fixed stretch of
// values, so that adding reads only the small array of counts.
type tripleDrafts struct {
	buckets []struct{ count, last uint16 }
	values  []uint16
	room    int // a bucket that has filled this is common
}

func (t *tripleDrafts) reset(b *block, wanted bool) {
	if !wanted {
		t.buckets = t.buckets[:0]
		return
	}
	buckets := min(maxTripleBuckets, 1<<bits.Len(uint(b.size)))
	t.room = max(8, b.size/commonTriple) + 1
	t.buckets = slices.Grow(t.buckets[:0], buckets)[:buckets]
	t.values = slices.Grow(t.values[:0], buckets*t.room)[:buckets*t.room]
	clear(t.buckets)
}

func (t *tripleDrafts) add(hash uint32, value uint16) {
	i := int(hash) & (len(t.buckets) - 1)
	if bucket := &t.buckets[i]; int(bucket.count) < t.room && (bucket.last != value || bucket.count == 0) {
		t.values[i*t.room+int(bucket.count)] = value
		bucket.count, bucket.last = bucket.count+1, value
	}
}

func (t *tripleDrafts) size() (n int) {
	for _, bucket := range t.buckets {
		n += int(bucket.count) % t.room
	}
	return n
}

func (t *tripleDrafts) pack(b *block) {
	if len(t.buckets) == 0 {
		return
	}
	b.triples = make([]uint32, len(t.buckets)+1)
	for i, bucket := range t.buckets {
		if int(bucket.count) == t.room {
			b.triples[i+1] = unlisted
		} else {
			b.arrays = append(b.arrays, t.values[i*t.room:][:bucket.count]...)
		}
		b.triples[i+1] |= uint32(len(b.arrays))
	}
}

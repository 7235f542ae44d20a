package lsm

import (
	"github.com/biscuitsql/biscuitsql/internal/arrays"
	"github.com/biscuitsql/biscuitsql/internal/method/compare"
)

// bloom is a Bloom filter in which all bits of a key are in one word, so a probe
// misses the cache once. An empty one passes every key.
type bloom []uint64

// With these, about one absent key in a hundred passes.
const (
	keysPerWord = 5
	bitsPerKey  = 5
)

func newBloom(keys *arrays.Strings) bloom {
	b := make(bloom, keys.Len()/keysPerWord+1)
	for i := range keys.Len() {
		word, bits := b.locate(keys.At(i))
		*word |= bits
	}
	return b
}

func (b bloom) locate(key []byte) (word *uint64, bits uint64) {
	hash := compare.Hash(key)
	for i := range bitsPerKey {
		bits |= 1 << (hash >> (6 * i) % 64)
	}
	return &b[hash>>32*uint64(len(b))>>32], bits
}

func (b bloom) mayHave(key []byte) bool {
	if len(b) == 0 {
		return true
	}
	word, bits := b.locate(key)
	return *word&bits == bits
}

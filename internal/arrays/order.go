package arrays

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"
)

// Order returns the numbers of the strings in byte order. Equal strings keep theirs.
//
// It sorts by seven bytes at a time, which it copies beside each number, so that a
// string is fetched from memory once in a round and not once in a comparison.
func (s *Strings) Order() []uint32 {
	items := make([]item, s.Len())
	for i := range items {
		items[i].number = uint32(i)
	}
	s.sortFrom(0, items, make([]item, len(items)))
	order := make([]uint32, len(items))
	for i, it := range items {
		order[i] = it.number
	}
	return order
}

// item's word has a string's next wordBytes, and then how many it has left, up to more.
type item struct {
	word   uint64
	number uint32
}

const (
	wordBytes = 7
	more      = wordBytes + 1
	// Counting does not pay for fewer items than this.
	leastForRadix = 96
)

// sortFrom sorts strings that agree up to depth.
func (s *Strings) sortFrom(depth int, items, spare []item) {
	if len(items) < leastForRadix {
		slices.SortFunc(items, func(a, b item) int {
			return cmp.Or(bytes.Compare(s.At(int(a.number))[depth:], s.At(int(b.number))[depth:]), cmp.Compare(a.number, b.number))
		})
		return
	}
	for i := range items {
		var word [8]byte
		rest := s.At(int(items[i].number))[depth:]
		copy(word[:], rest)
		word[wordBytes] = byte(min(len(rest), more))
		items[i].word = binary.BigEndian.Uint64(word[:])
	}
	sortWords(items, spare[:len(items)])
	for len(items) > 0 {
		equal := 1
		for equal < len(items) && items[equal].word == items[0].word {
			equal++
		}
		if equal > 1 && byte(items[0].word) == more {
			s.sortFrom(depth+wordBytes, items[:equal], spare)
		}
		items = items[equal:]
	}
}

// sortWords is a radix sort, which passes over the bytes that all words share.
func sortWords(items, spare []item) {
	var differs uint64
	for _, it := range items {
		differs |= it.word ^ items[0].word
	}
	from, to := items, spare
	for shift := 0; shift < 64; shift += 8 {
		if byte(differs>>shift) != 0 {
			distribute(from, to, shift)
			from, to = to, from
		}
	}
	copy(items, from)
}

func distribute(from, to []item, shift int) {
	var places [256]int
	for _, it := range from {
		places[byte(it.word>>shift)]++
	}
	start := 0
	for digit, count := range places {
		places[digit] = start
		start += count
	}
	for _, it := range from {
		digit := byte(it.word >> shift)
		to[places[digit]] = it
		places[digit]++
	}
}

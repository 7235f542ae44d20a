package regex

import (
	"math/bits"
	"unicode/utf8"
)

// maxNeedle is how many bytes in a row the prefilter can test.
const maxNeedle = 8

// byteSet is the bytes whose high and low four bits are each in a set. That is
// exact for a digit or a letter in either case, and too large for [A-Z].
type byteSet struct{ high, low uint16 }

var anyByte = byteSet{0xffff, 0xffff}

func (s *byteSet) add(b byte) {
	s.high |= 1 << (b >> 4)
	s.low |= 1 << (b & 15)
}

func (s byteSet) union(other byteSet) byteSet { return byteSet{s.high | other.high, s.low | other.low} }

// chanceByHigh guesses, for each value of the high four bits, how often one
// such byte occurs in text. Lower-case letters are the common ones.
var chanceByHigh = [16]float64{
	.001, .0001, .01, .004, .003, .003, .027, .023,
	.003, .003, .003, .003, .003, .01, .003, .0001,
}

func (s byteSet) chance() float64 {
	const ofSpace = .12
	sum := 0.0
	for high := s.high; high != 0; high &= high - 1 {
		sum += chanceByHigh[bits.TrailingZeros16(high)]
	}
	sum *= float64(bits.OnesCount16(s.low))
	if s.high>>(' '>>4)&s.low&1 != 0 {
		sum += ofSpace
	}
	return min(1, sum)
}

// needle is a Run, or a part of one, as bytes.
//
// A class may have characters of several widths: under (?i), k is also the
// Kelvin sign. Only the narrowest are in the bytes. A text with one of the
// others is caught by that character's first byte, which is in wide.
type needle struct {
	bytes []byteSet
	wide  byteSet
	// chance guesses how often it is found at a given offset.
	chance float64
}

// needleOf returns the part of a run that is least likely to be found.
func needleOf(run Run) needle {
	classes := run.Classes[:min(len(run.Classes), maxRun)]
	var bytes []byteSet
	starts, wides := make([]int, len(classes)+1), make([]byteSet, len(classes))
	for i, class := range classes {
		bytes, wides[i] = appendClass(bytes, class)
		starts[i+1] = len(bytes)
	}
	best := needle{chance: 1}
	for from := range classes {
		product, wide := 1.0, byteSet{}
		for i := from; i < len(classes) && starts[i+1]-starts[from] <= maxNeedle; i++ {
			for _, set := range bytes[starts[i]:starts[i+1]] {
				product *= set.chance()
			}
			wide = wide.union(wides[i])
			if chance := product + wide.chance()*wideShare; chance < best.chance {
				best = needle{bytes[starts[from]:starts[i+1]], wide, chance}
			}
		}
	}
	return best
}

// wideShare discounts wide characters, which most texts searched for narrow ones lack.
const wideShare = 1e-3

// appendClass appends the bytes of a class's narrowest characters, and returns
// the first bytes of the others.
func appendClass(bytes []byteSet, class Class) (_ []byteSet, wide byteSet) {
	if len(class) == 0 {
		return append(bytes, byteSet{}), wide
	}
	narrowest := width(class[0].First)
	var sets [utf8.UTFMax]byteSet
	for _, r := range class {
		for size := width(r.First); size <= width(r.Last); size++ {
			part := Range{max(r.First, ofWidth[size].First), min(r.Last, ofWidth[size].Last)}
			if size > narrowest {
				wide = wide.union(bytesAt(part, size, 0))
				continue
			}
			for i := range size {
				sets[i] = sets[i].union(bytesAt(part, size, i))
			}
		}
		if r.First <= utf8.RuneError && utf8.RuneError <= r.Last {
			wide = byteSet{high: 0xff00, low: 0xffff} // Any of these may be invalid.
		}
	}
	return append(bytes, sets[:narrowest]...), wide
}

var ofWidth = [...]Range{1: {0, 0x7f}, 2: {0x80, 0x7ff}, 3: {0x800, 0xffff}, 4: {0x10000, utf8.MaxRune}}

// bytesAt returns byte i of the UTF-8 of characters that all have the given size.
func bytesAt(r Range, size, i int) (set byteSet) {
	marker, mask := byte(0x80), rune(0x3f)
	if i == 0 {
		marker, mask = [...]byte{1: 0, 2: 0xc0, 3: 0xe0, 4: 0xf0}[size], 0x7f
	}
	shift := 6 * (size - 1 - i)
	first, last := r.First>>shift, r.Last>>shift
	for n := first; n <= min(last, first+mask); n++ {
		set.add(marker | byte(n&mask))
	}
	return set
}

// needlesOf returns needles of which every text that satisfies a tree has one,
// and the sum of their chances. That is 1 or more if there are no such needles.
func needlesOf(t *Tree) (needles []needle, chance float64) {
	switch t.Op {
	case Has:
		n := needleOf(t.Run)
		return []needle{n}, n.chance
	case Or:
		for _, sub := range t.Subs {
			more, moreChance := needlesOf(sub)
			needles, chance = append(needles, more...), chance+moreChance
		}
		return needles, chance
	}
	chance = 1
	for _, sub := range t.Subs {
		if other, otherChance := needlesOf(sub); otherChance < chance {
			needles, chance = other, otherChance
		}
	}
	return needles, chance
}

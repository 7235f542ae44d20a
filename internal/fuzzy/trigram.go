package fuzzy

import (
	"iter"
	"unicode"
	"unicode/utf8"
)

// Blank pads a word: twice before it, and once after.
const Blank = 0

// Trigram is three characters in a row of a padded word in lower case. With _
// for Blank, "Go!" has __g, _go and go_.
type Trigram uint64

const (
	charBits = 21
	charMask = 1<<charBits - 1
)

// Chars returns the three characters.
func (t Trigram) Chars() (first, second, third rune) {
	return rune(t >> (2 * charBits) & charMask), rune(t >> charBits & charMask), rune(t & charMask)
}

// then returns the trigram that ends with the next character of a text, which
// is Blank outside a word. Zero is no trigram.
func (t Trigram) then(c rune) Trigram {
	if t&charMask == Blank {
		t = 0
	}
	return t&(1<<(2*charBits)-1)<<charBits | Trigram(c)
}

func (t Trigram) hash() uint64 { return uint64(t) * 0x9e3779b97f4a7c15 }

// InWord returns a letter or digit in lower case, and Blank for any other
// character. Those are the C library's letters, which PostgreSQL uses: they
// include the vowel signs of Indian scripts.
func InWord(c rune) rune {
	if unicode.In(c, unicode.Letter, unicode.Nd, unicode.Nl, unicode.Other_Alphabetic) {
		return unicode.ToLower(c)
	}
	return Blank
}

var asciiInWord = func() (table [utf8.RuneSelf]byte) {
	for c := range table {
		table[c] = byte(InWord(rune(c)))
	}
	return table
}()

// trigramsOf yields a text's trigrams in order, with repeats.
func trigramsOf(text []byte) iter.Seq[Trigram] {
	return func(yield func(Trigram) bool) {
		var t Trigram
		for at := 0; at <= len(text); {
			c, size := rune(Blank), 1
			switch {
			case at == len(text):
			case text[at] < utf8.RuneSelf:
				c = rune(asciiInWord[text[at]])
			default:
				c, size = utf8.DecodeRune(text[at:])
				c = InWord(c)
			}
			at += size
			t = t.then(c)
			if t != 0 && !yield(t) {
				return
			}
		}
	}
}

// numbering numbers distinct trigrams from zero, in the order of adding.
type numbering struct {
	trigrams []Trigram
	slots    []int32 // open-addressed; a number plus one
}

func (n *numbering) reset() {
	n.trigrams = n.trigrams[:0]
	n.resize(64)
}

func (n *numbering) resize(slots int) {
	n.slots = append(n.slots[:0], make([]int32, slots)...)
	for i, t := range n.trigrams {
		*n.slot(t) = int32(i) + 1
	}
}

func (n *numbering) slot(t Trigram) *int32 {
	mask := uint64(len(n.slots) - 1)
	for i := t.hash() >> 32; ; i++ {
		if slot := &n.slots[i&mask]; *slot == 0 || n.trigrams[*slot-1] == t {
			return slot
		}
	}
}

func (n *numbering) has(t Trigram) bool { return *n.slot(t) != 0 }

func (n *numbering) add(t Trigram) (number int, isNew bool) {
	slot := n.slot(t)
	if *slot != 0 {
		return int(*slot) - 1, false
	}
	n.trigrams = append(n.trigrams, t)
	*slot = int32(len(n.trigrams))
	if 2*len(n.trigrams) > len(n.slots) {
		n.resize(4 * len(n.slots))
	}
	return len(n.trigrams) - 1, true
}

package biscuit

import (
	"math/bits"

	"github.com/biscuitsql/biscuitsql/internal/bitwise"
)

// tally counts, for each value in a sieve's span, how many of some needs it
// satisfies. Bitset i has bit i of every count, so one operation serves a word
// of values.
type tally struct {
	sieve  *sieve
	digits []*bitset
	needs  int
}

func (t *tally) add(n need) {
	carry := borrowBitset()
	t.sieve.load(carry, &n)
	for _, digit := range t.digits {
		bitwise.HalfAdd(t.sieve.words(digit), t.sieve.words(carry))
	}
	t.needs++
	if bits.Len(uint(t.needs)) > len(t.digits) {
		t.digits = append(t.digits, carry)
	} else {
		bitsets.Put(carry)
	}
}

// keepMissing keeps in dst the values that fail at most that many needs.
func (t *tally) keepMissing(dst *bitset, most int) {
	least := t.needs - most
	if least <= 0 {
		return
	}
	// enough has the counts whose digits so far, from the lowest, reach those of least.
	s, enough := t.sieve, borrowBitset()
	defer bitsets.Put(enough)
	lowest := bits.TrailingZeros(uint(least))
	copy(s.words(enough), s.span.words(t.digits[lowest][:]))
	for i := lowest + 1; i < len(t.digits); i++ {
		if least>>i&1 == 1 {
			and(s.words(enough), s.span.words(t.digits[i][:]))
		} else {
			bitwise.Or(s.words(enough), s.span.words(t.digits[i][:]))
		}
	}
	and(s.words(dst), s.span.words(enough[:]))
}

func (t *tally) release() {
	for _, digit := range t.digits {
		bitsets.Put(digit)
	}
	t.digits = nil
}

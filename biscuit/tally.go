package biscuit

import (
	"math/bits"
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/bitwise"
)

const (
	// A list is short if it has at most one value in this many.
	shortShare = 256
	// Scoring a value costs about this many times what verifying one does.
	checksPerScore = 3
)

// tally counts, for each value in a sieve's span, how many of some needs it
// satisfies. Bitset i has bit i of every count, so one operation serves a word
// of values.
//
// It counts the rarest needs first, and the others only while that pays. A value
// is taken to satisfy those that are not counted.
type tally struct {
	sieve   *sieve
	digits  []*bitset
	counted int
	waiting []outlook
}

func newTally(s *sieve, needs []need) tally {
	t := tally{sieve: s, waiting: make([]outlook, len(needs))}
	for i := range needs {
		t.waiting[i] = s.foresee(&needs[i])
	}
	slices.SortFunc(t.waiting, func(a, b outlook) int { return a.values - b.values })
	return t
}

// keepMissing keeps in dst the values that fail at most that many needs, and
// perhaps a few others.
func (t *tally) keepMissing(dst *bitset, most int) {
	if t.counted+len(t.waiting) <= most {
		return
	}
	for len(t.waiting) > 0 && (t.counted <= most || t.isShort(t.waiting[0].values)) {
		t.countNext()
	}
	t.keepCounts(dst, t.counted-most)
	for len(t.waiting) > 0 && t.nextPays(bitwise.Count(t.sieve.words(dst))) {
		t.countNext()
		t.keepCounts(dst, t.counted-most)
	}
}

func (t *tally) isShort(values int) bool { return values <= t.sieve.block.size/shortShare }

// nextPays expects the next need to rule out nearly all candidates, since most of
// them have just enough so far.
func (t *tally) nextPays(candidates int) bool {
	const passesPerDigit = 4
	cost := t.waiting[0].cost + passesPerDigit*len(t.digits)*t.sieve.passCost()
	return candidates > cost/(checksPerScore*t.sieve.checkCost)
}

func (t *tally) countNext() {
	next := t.waiting[0]
	t.waiting, t.counted = t.waiting[1:], t.counted+1
	if bits.Len(uint(t.counted)) > len(t.digits) {
		digit := borrowBitset()
		clear(t.sieve.words(digit))
		t.digits = append(t.digits, digit)
	}
	if next.values == 0 {
		return
	}
	if l := t.shortList(next.need); l.stored != nil {
		buffer := borrowBuffer()
		defer buffers.Put(buffer)
		t.addValues(l.members(t.sieve.span, buffer))
		return
	}
	carry := borrowBitset()
	defer bitsets.Put(carry)
	t.sieve.load(carry, next.need)
	for _, digit := range t.digits {
		bitwise.HalfAdd(t.sieve.words(digit), t.sieve.words(carry))
	}
}

// shortList returns a short list that has all the values that satisfy n, if there is one.
func (t *tally) shortList(n *need) list {
	switch n.op {
	case needAny:
	case needAll:
		for i := range n.subs {
			if l := t.shortList(&n.subs[i]); l.stored != nil {
				return l
			}
		}
	default:
		if l := t.sieve.list(n); t.isShort(l.values) {
			return l
		}
	}
	return list{}
}

func (t *tally) addValues(values []uint16) {
	t.sieve.work += len(values) * len(t.digits)
	for _, v := range values {
		carry := uint64(1) << (v % 64)
		for _, digit := range t.digits {
			word := &digit[v/64]
			*word, carry = *word^carry, *word&carry
		}
	}
}

// keepCounts keeps in dst the values whose count is at least least, which is above zero.
func (t *tally) keepCounts(dst *bitset, least int) {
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

package biscuit

// key names one list of values: those that share a feature of their folded
// text. Keys are stored, so their numbering is part of the format.
type key uint64

type keyKind uint8

const (
	charKey      keyKind = iota + 1 // has this character
	pairKey                         // has these two characters in a row
	fromStartKey                    // has this character at this position
	fromEndKey                      // likewise, counted from the end
	lengthKey                       // has this length, or a greater one at maxLength
	atLeastKey                      // has at least this length; at least 0 means not NULL
	classKey                        // is of this textClass or a later one
	upperKey                        // is changed by folding, its ASCII letters included
)

// Each position costs about two bytes a value, so they are capped, and what
// lies past the cap is verified against the text.
const (
	edgePositions = 4
	// A block of short values files this many positions from the start, which
	// is most of its text, and so can match unanchored parts in windows.
	windowPositions = 16
	maxAtLeast      = windowPositions + 1
	maxLength       = 255
)

func newKey(kind keyKind, a, b rune) key {
	const mask = 1<<28 - 1 // Only invalid UTF-8 exceeds it, and that is verified.
	return key(kind)<<56 | key(a&mask)<<28 | key(b&mask)
}

func numberKey(kind keyKind, n int) key { return newKey(kind, rune(n), 0) }

func (k key) kind() keyKind { return keyKind(k >> 56) }

// char returns the character of a charKey.
func (k key) char() rune { return rune(k >> 28 & (1<<28 - 1)) }

func (k key) hash() uint32 { return uint32(uint64(k) * 0x9e3779b97f4a7c15 >> 40) }

var notNull = numberKey(atLeastKey, 0)

package value

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"math"
)

// Collation is one of SQLite's own orders of text.
type Collation uint8

// The collations.
const (
	Binary Collation = iota
	NoCase
	RTrim
)

// CollationNamed takes a name in lower case.
func CollationNamed(name string) (c Collation, ok bool) {
	switch name {
	case "binary":
		return Binary, true
	case "nocase":
		return NoCase, true
	case "rtrim":
		return RTrim, true
	}
	return Binary, false
}

// IsNumber reports whether v is an Integer or a Real.
func (v Value) IsNumber() bool { return v.Type == Integer || v.Type == Real }

// class is the same for the two types of number, which SQLite sorts together.
func (v Value) class() Type {
	if v.Type == Real {
		return Integer
	}
	return v.Type
}

// Compare orders values as ORDER BY does in a UTF-8 database: NULL, numbers, text, blobs.
func (c Collation) Compare(a, b Value) int {
	switch {
	case a.class() != b.class():
		return cmp.Compare(a.class(), b.class())
	case a.Type == Integer && b.Type == Integer:
		return cmp.Compare(a.Int, b.Int)
	case a.Type == Real && b.Type == Real:
		return cmp.Compare(a.Float(), b.Float())
	case a.IsNumber():
		floorA, restA := a.split()
		floorB, restB := b.split()
		return cmp.Or(cmp.Compare(floorA, floorB), cmp.Compare(restA, restB))
	case a.Type == Text && c == NoCase:
		return compareNoCase(a.Bytes, b.Bytes)
	case a.Type == Text && c == RTrim:
		return bytes.Compare(trimSpaces(a.Bytes), trimSpaces(b.Bytes))
	}
	return bytes.Compare(a.Bytes, b.Bytes)
}

// pastInt64 is the least real that is above every integer.
const pastInt64 = 1 << 63

// split returns the greatest real that is not above a number, and what is left
// over. Only an integer past 2^53 leaves anything, and then less than 1,024.
func (v Value) split() (floor float64, rest uint16) {
	if v.Type == Real {
		return v.Float(), 0
	}
	floor = float64(v.Int)
	if floor >= pastInt64 || int64(floor) > v.Int {
		floor = math.Nextafter(floor, math.Inf(-1))
	}
	return floor, uint16(v.Int - int64(floor))
}

func trimSpaces(text []byte) []byte { return bytes.TrimRight(text, " ") }

func lower(c byte) byte {
	if 'A' <= c && c <= 'Z' {
		return c + 'a' - 'A'
	}
	return c
}

// compareNoCase follows NOCASE, which compares only lengths past a NUL.
func compareNoCase(a, b []byte) int {
	for i := range min(len(a), len(b)) {
		if x, y := lower(a[i]), lower(b[i]); x != y {
			return cmp.Compare(x, y)
		}
		if a[i] == 0 {
			break
		}
	}
	return cmp.Compare(len(a), len(b))
}

// appendFolded appends a spelling of a string that bytes.Compare orders as c does.
func (c Collation) appendFolded(dst []byte, v Value) []byte {
	if v.Type == Text && c == RTrim {
		return append(dst, trimSpaces(v.Bytes)...)
	}
	dst = append(dst, v.Bytes...)
	if v.Type != Text || c != NoCase {
		return dst
	}
	text := dst[len(dst)-len(v.Bytes):]
	for i, letter := range text {
		if letter == 0 {
			clear(text[i:])
			break
		}
		text[i] = lower(letter)
	}
	return dst
}

// Canonical returns the one spelling that stands for all values equal to v. It may
// use scratch, and may share v's memory.
func (c Collation) Canonical(scratch []byte, v Value) Value {
	switch f := v.Float(); {
	case v.Type == Real && f == math.Trunc(f) && f >= -pastInt64 && f < pastInt64:
		return Int(int64(f))
	case v.Type == Text && c != Binary:
		v.Bytes = c.appendFolded(scratch[:0], v)
	}
	return v
}

// AppendKey appends a sort key: bytes.Compare orders keys as Compare does their
// values, so equal values have one key. NULL's is empty. Any other starts with a
// byte for its class, and goes on with a number's split, or with the folded string.
func (c Collation) AppendKey(dst []byte, v Value) []byte {
	if v.Type == Null {
		return dst
	}
	dst = append(dst, byte(v.class()))
	if !v.IsNumber() {
		return c.appendFolded(dst, v)
	}
	const sign = 1 << 63
	floor, rest := v.split()
	bits := math.Float64bits(floor) | sign // -0.0 joins 0.0 here.
	if floor < 0 {
		bits = ^bits
	}
	dst = binary.BigEndian.AppendUint64(dst, bits)
	if rest > 0 {
		dst = binary.BigEndian.AppendUint16(dst, rest)
	}
	return dst
}

// Package value holds SQLite's five kinds of value.
package value

import (
	"encoding/binary"
	"math"
)

// Type is a storage class, numbered as SQLite numbers them.
type Type uint8

// The storage classes. SQLite's own number for NULL is 5.
const (
	Null Type = iota
	Integer
	Real
	Text
	Blob
)

// Value is one value. The zero Value is NULL.
type Value struct {
	Bytes []byte // of Text and Blob
	Int   int64  // of Integer; the bits of a Real
	Type  Type
}

// Int returns an Integer.
func Int(n int64) Value { return Value{Type: Integer, Int: n} }

// Float returns a Real, or NULL for NaN, as SQLite does.
func Float(f float64) Value {
	if math.IsNaN(f) {
		return Value{}
	}
	return Value{Type: Real, Int: int64(math.Float64bits(f))}
}

// String returns a Text.
func String(s string) Value { return Value{Type: Text, Bytes: []byte(s)} }

// Float returns the number in a Real.
func (v Value) Float() float64 { return math.Float64frombits(uint64(v.Int)) }

// String returns a copy of the bytes of a Text or Blob.
func (v Value) String() string { return string(v.Bytes) }

// Append encodes v as its type, then eight bytes for a number or a length and
// the bytes for a string.
func Append(dst []byte, v Value) []byte {
	dst = append(dst, byte(v.Type))
	switch v.Type {
	case Integer, Real:
		return binary.BigEndian.AppendUint64(dst, uint64(v.Int))
	case Text, Blob:
		return append(binary.AppendUvarint(dst, uint64(len(v.Bytes))), v.Bytes...)
	}
	return dst
}

// Decode reads what Append wrote. Malformed data gives NULL.
func Decode(data []byte) (v Value, rest []byte) {
	if len(data) == 0 {
		return Value{}, nil
	}
	switch t, data := Type(data[0]), data[1:]; t {
	case Null:
		return Value{}, data
	case Integer, Real:
		if len(data) >= 8 {
			return Value{Type: t, Int: int64(binary.BigEndian.Uint64(data))}, data[8:]
		}
	case Text, Blob:
		if size, n := binary.Uvarint(data); n > 0 && size <= uint64(len(data)-n) {
			return Value{Type: t, Bytes: data[n:][:size]}, data[n:][size:]
		}
	}
	return Value{}, nil
}

// Package domain gives the values of a column codes that are in SQLite's order of
// values. Whatever the types and the collation, a comparison is then a range of codes.
package domain

import (
	"math"
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// Domain says what a segment's codes stand for. Code 0 is NULL, and the others ascend
// with their values.
//
// Integers that lie close enough together need only the least of them, base: code c
// is base + c - 1. Any other values are listed in a dictionary, where code c is at
// c - 1. Values that are equal but not the same, such as 1 and 1.0, are neighbours.
type Domain struct {
	count int // of codes, NULL's included
	base  int64

	types   []value.Type   // of each value; nil without a dictionary
	numbers []int64        // the Int of the values that come first
	strings arrays.Strings // the Bytes of the rest
}

// MaxCodes lets a code be an int on every platform.
const MaxCodes = math.MaxInt32

// Codes implements method.Values.
func (d *Domain) Codes() int { return d.count }

// Value implements method.Values.
func (d *Domain) Value(code uint32) value.Value {
	switch i := int(code) - 1; {
	case code == 0:
		return value.Value{}
	case d.types == nil:
		return value.Int(d.base + int64(i))
	case i < len(d.numbers):
		return value.Value{Type: d.types[i], Int: d.numbers[i]}
	default:
		return value.Value{Type: d.types[i], Bytes: d.strings.At(i - len(d.numbers))}
	}
}

// At is Value for compare.Test's Spans.
func (d *Domain) At(code int) value.Value { return d.Value(uint32(code)) }

// FirstString returns the least code of a text or a blob, or else Codes.
func (d *Domain) FirstString() uint32 { return uint32(d.count - d.strings.Len()) }

// Numbers is part of what method.Numbers has.
func (d *Domain) Numbers() (base int64, types []value.Type, bits []int64) {
	return d.base, d.types, d.numbers
}

// add gives the next code to a value that is not NULL, nor below the last.
func (d *Domain) add(v value.Value) {
	d.count++
	d.types = append(d.types, v.Type)
	if v.IsNumber() {
		d.numbers = append(arrays.Grow(d.numbers, 1), v.Int)
	} else {
		d.strings.Add(v.Bytes)
	}
}

func (d *Domain) trim() {
	d.types, d.numbers, d.strings = arrays.Trim(d.types), arrays.Trim(d.numbers), d.strings.Trimmed()
}

// Size returns the bytes that it holds.
func (d *Domain) Size() int { return arrays.Size(d.types) + arrays.Size(d.numbers) + d.strings.Size() }

// Ascends reports whether the values are in order.
func (d *Domain) Ascends(collation value.Collation) bool {
	for code := 1; code <= len(d.types); code++ {
		if collation.Compare(d.At(code-1), d.At(code)) > 0 {
			return false
		}
	}
	return true
}

// Store writes it.
func (d *Domain) Store(w *arrays.Writer) {
	arrays.Put(w, []int64{int64(d.count), d.base})
	arrays.Put(w, d.types)
	arrays.Put(w, d.numbers)
	arrays.PutStrings(w, d.strings)
}

// Load reads what Store wrote.
func (d *Domain) Load(r *arrays.Reader) {
	head := arrays.Get[int64](r)
	d.types, d.numbers, d.strings = arrays.Get[value.Type](r), arrays.Get[int64](r), arrays.GetStrings(r)
	if !r.Require(len(head) == 2 && head[0] > 0 && head[0] <= MaxCodes && len(d.types) == len(d.numbers)+d.strings.Len()) {
		return
	}
	d.count, d.base = int(head[0]), head[1]
	r.Require(d.types == nil || d.count == len(d.types)+1)
	r.Require(areAll(d.types[:len(d.numbers)], value.Integer, value.Real) && areAll(d.types[len(d.numbers):], value.Text, value.Blob))
}

func areAll(types []value.Type, either, or value.Type) bool {
	return !slices.ContainsFunc(types, func(t value.Type) bool { return t != either && t != or })
}

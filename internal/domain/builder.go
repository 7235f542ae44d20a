package domain

import (
	"math"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
	"github.com/biscuitsql/biscuitsql/internal/dictionary"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// Builder gathers the values of rows. It keeps plain integers for as long as they need no dictionary.
type Builder struct {
	Collation value.Collation

	integers    []int64 // a row each
	least, most int64
	hasInteger  bool

	listed *dictionary.Dictionary // of entries, once it is needed
}

// null stands for NULL among the integers. That integer itself goes to a dictionary.
const null = math.MinInt64

// Add takes what value.Append makes of a value, or nil for NULL.
func (b *Builder) Add(entry []byte) {
	if b.listed == nil && !b.addInteger(entry) {
		b.startDictionary()
	}
	if b.listed != nil {
		b.listed.Add(entry)
	}
}

func (b *Builder) addInteger(entry []byte) bool {
	if entry == nil {
		b.integers = append(arrays.Grow(b.integers, 1), null)
		return true
	}
	v, _ := value.Decode(entry)
	least, most := v.Int, v.Int
	if b.hasInteger {
		least, most = min(least, b.least), max(most, b.most)
	}
	if v.Type != value.Integer || v.Int == null || uint64(most-least) > MaxCodes-2 {
		return false
	}
	b.least, b.most, b.hasInteger = least, most, true
	b.integers = append(arrays.Grow(b.integers, 1), v.Int)
	return true
}

func (b *Builder) startDictionary() {
	b.listed = &dictionary.Dictionary{}
	var entry []byte
	for _, n := range b.integers {
		entry = entry[:0]
		if n != null {
			entry = value.Append(entry, value.Int(n))
		}
		b.listed.Add(entry)
	}
	b.integers = nil
}

// Size returns the bytes that it holds.
func (b *Builder) Size() int {
	if b.listed != nil {
		return b.listed.Size()
	}
	return arrays.Size(b.integers)
}

// Number returns the domain and each row's code.
func (b *Builder) Number() (Domain, []uint32) {
	if b.listed != nil {
		return b.numberDictionary()
	}
	return b.numberIntegers()
}

func (b *Builder) numberIntegers() (Domain, []uint32) {
	rows := make([]uint32, len(b.integers))
	for row, n := range b.integers {
		if n != null {
			rows[row] = uint32(n-b.least) + 1
		}
	}
	return Domain{count: int(b.most-b.least) + 2, base: b.least}, rows
}

func (b *Builder) numberDictionary() (Domain, []uint32) {
	entries := &b.listed.Values
	decode := func(i int) value.Value {
		v, _ := value.Decode(entries.At(i))
		return v
	}
	var keys arrays.Strings
	var key []byte
	for i := range entries.Len() {
		key = b.Collation.AppendKey(key[:0], decode(i))
		keys.Add(key)
	}
	d, codeOf := Domain{count: 1}, make([]uint32, entries.Len())
	for _, i := range keys.Order() {
		if v := decode(int(i)); v.Type != value.Null {
			codeOf[i] = uint32(d.count)
			d.add(v)
		}
	}
	d.trim()
	rows := make([]uint32, len(b.listed.Codes))
	for row, i := range b.listed.Codes {
		rows[row] = codeOf[i]
	}
	return d, rows
}

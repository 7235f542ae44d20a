package columnstore

import (
	"context"
	"math"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
	"github.com/biscuitsql/biscuitsql/internal/dictionary"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// builder keeps plain integers for as long as they need no dictionary.
type builder struct {
	collation value.Collation

	integers    []int64 // a row each
	least, most int64
	hasInteger  bool

	listed *dictionary.Dictionary // of entries, once it is needed
}

// null stands for NULL among the integers. That integer itself goes to a dictionary.
const null = math.MinInt64

func (b *builder) Add(entry []byte) {
	if b.listed == nil && !b.addInteger(entry) {
		b.startDictionary()
	}
	if b.listed != nil {
		b.listed.Add(entry)
	}
}

func (b *builder) addInteger(entry []byte) bool {
	if entry == nil {
		b.integers = append(arrays.Grow(b.integers, 1), null)
		return true
	}
	v, _ := value.Decode(entry)
	least, most := v.Int, v.Int
	if b.hasInteger {
		least, most = min(least, b.least), max(most, b.most)
	}
	if v.Type != value.Integer || v.Int == null || uint64(most-least) > maxCodes-2 {
		return false
	}
	b.least, b.most, b.hasInteger = least, most, true
	b.integers = append(arrays.Grow(b.integers, 1), v.Int)
	return true
}

func (b *builder) startDictionary() {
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

func (b *builder) Size() int {
	if b.listed != nil {
		return b.listed.Size()
	}
	return arrays.Size(b.integers)
}

func (b *builder) Build(ctx context.Context) (method.Column, error) {
	number := b.numberIntegers
	if b.listed != nil {
		number = b.numberDictionary
	}
	d, rows := number()
	return newColumn(b.collation, d, packCodes(rows)), ctx.Err()
}

// numberIntegers returns the domain and each row's code.
func (b *builder) numberIntegers() (domain, []uint32) {
	rows := make([]uint32, len(b.integers))
	for row, n := range b.integers {
		if n != null {
			rows[row] = uint32(n-b.least) + 1
		}
	}
	return domain{count: int(b.most-b.least) + 2, base: b.least}, rows
}

// numberDictionary is numberIntegers for any values.
func (b *builder) numberDictionary() (domain, []uint32) {
	entries := &b.listed.Values
	decode := func(i int) value.Value {
		v, _ := value.Decode(entries.At(i))
		return v
	}
	var keys arrays.Strings
	var key []byte
	for i := range entries.Len() {
		key = b.collation.AppendKey(key[:0], decode(i))
		keys.Add(key)
	}
	d, codeOf := domain{count: 1}, make([]uint32, entries.Len())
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

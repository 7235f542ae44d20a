// Package bitmap is the index method of USING bitmap: one Roaring bitmap for
// each distinct value of a column.
package bitmap

import (
	"bytes"
	"context"
	"io"
	"math"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
	"github.com/biscuitsql/biscuitsql/internal/dictionary"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// Collation is one of SQLite's built-in collations.
type Collation uint8

// The collations.
const (
	Binary Collation = iota
	NoCase
	RTrim
)

// Method indexes a column that has the given collation.
type Method struct{ Collation Collation }

// Select implements method.Method.
func (Method) Select(expr string) string { return expr }

// Entry gives values that SQLite finds equal the same encoding.
func (m Method) Entry(scratch []byte, v value.Value) []byte {
	switch f := v.Float(); {
	case v.Type == value.Null:
		return nil
	case v.Type == value.Real && f == math.Trunc(f) && f >= -(1<<63) && f < 1<<63:
		v = value.Int(int64(f))
	case v.Type == value.Text && m.Collation == RTrim:
		v.Bytes = bytes.TrimRight(v.Bytes, " ")
	}
	entry := value.Append(scratch[:0], v)
	if v.Type == value.Text && m.Collation == NoCase {
		foldNoCase(entry[len(entry)-len(v.Bytes):])
	}
	return entry
}

// foldNoCase follows NOCASE, which compares only lengths past a NUL.
func foldNoCase(text []byte) {
	for i, c := range text {
		if c == 0 {
			clear(text[i:])
			return
		}
		if 'A' <= c && c <= 'Z' {
			text[i] = c | 0x20
		}
	}
}

// NewBuilder implements method.Method.
func (Method) NewBuilder() method.Builder { return &builder{} }

type builder struct{ dictionary.Dictionary }

func (b *builder) Build(ctx context.Context) (method.Column, error) {
	return newColumn(b.Values.Trimmed(), arrays.Trim(b.Codes)), ctx.Err()
}

// Load reads the values and each row's code, and makes the bitmaps from them.
func (Method) Load(data []byte) (method.Column, error) {
	r := arrays.NewReader(data)
	values, codes := arrays.GetStrings(r), arrays.Get[uint32](r)
	r.Require(arrays.Below(codes, values.Len()))
	if err := r.Close(); err != nil {
		return nil, err
	}
	return newColumn(values, codes), nil
}

type column struct {
	values  arrays.Strings // NULL is the empty entry
	codes   []uint32       // each row's value
	sorted  []uint32       // the values in byte order
	bitmaps []*roaring.Bitmap
	size    int
}

// bitmapOverhead is what the library allocates for a bitmap beyond what it reports.
const bitmapOverhead = 160

func newColumn(values arrays.Strings, codes []uint32) *column {
	c := &column{values: values, codes: codes, size: values.Size() + arrays.Size(codes)}
	starts, rows := dictionary.Invert(codes, values.Len())
	for v := range values.Len() {
		bitmap := roaring.BitmapOf(rows[starts[v]:starts[v+1]]...).Clone() // The copy has no spare capacity.
		c.bitmaps, c.sorted = append(c.bitmaps, bitmap), append(c.sorted, uint32(v))
		c.size += int(bitmap.GetSizeInBytes()) + bitmapOverhead
	}
	slices.SortFunc(c.sorted, func(a, b uint32) int { return c.compare(a, values.At(int(b))) })
	return c
}

func (c *column) compare(v uint32, entry []byte) int {
	return bytes.Compare(c.values.At(int(v)), entry)
}

func (c *column) Len() int  { return len(c.codes) }
func (c *column) Size() int { return c.size }

func (c *column) Entry(row uint32) []byte {
	if entry := c.values.At(int(c.codes[row])); len(entry) > 0 {
		return entry
	}
	return nil
}

func (c *column) Check() string {
	rows := 0
	for v, bitmap := range c.bitmaps {
		for row := range roaring.Values(bitmap) {
			if rows++; int(c.codes[row]) != v {
				return "a row is in the bitmap of another value"
			}
		}
	}
	if rows != c.Len() {
		return "a row is in no bitmap"
	}
	return ""
}

func (c *column) WriteTo(to io.Writer) (int64, error) {
	w := &arrays.Writer{To: to}
	arrays.PutStrings(w, c.values)
	arrays.Put(w, c.codes)
	return w.Written, w.Err
}

// Groups splits rows by their value in a bitmap column, and yields the first row
// and the size of each group.
func Groups(of method.Column, rows *roaring.Bitmap, yield func(first uint32, count int)) {
	c, _ := of.(*column)
	// An intersection costs about as much as looking at one row in 64.
	if int(rows.GetCardinality()) < len(c.bitmaps)*(c.Len()/64+1) {
		c.groupsByRow(rows, yield)
		return
	}
	for _, bitmap := range c.bitmaps {
		if count := bitmap.AndCardinality(rows); count > 0 {
			yield(firstShared(bitmap, rows), int(count))
		}
	}
}

func (c *column) groupsByRow(rows *roaring.Bitmap, yield func(first uint32, count int)) {
	groups := make([]struct{ first, count uint32 }, len(c.bitmaps))
	for row := range roaring.Backward(rows) {
		group := &groups[c.codes[row]]
		group.first = row
		group.count++
	}
	for _, group := range groups {
		if group.count > 0 {
			yield(group.first, int(group.count))
		}
	}
}

// firstShared needs bitmaps that intersect.
func firstShared(a, b *roaring.Bitmap) uint32 {
	for left, right := a.Iterator(), b.Iterator(); ; {
		right.AdvanceIfNeeded(left.PeekNext())
		if left.PeekNext() == right.PeekNext() {
			return left.PeekNext()
		}
		left.AdvanceIfNeeded(right.PeekNext())
	}
}

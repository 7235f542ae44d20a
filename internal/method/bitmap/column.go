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

// indexer keeps the values of one key.
type indexer struct{ key method.Key }

// Select implements method.Indexer.
func (indexer) Select(expr string) string { return expr }

// Entry gives values that SQLite finds equal the same encoding.
func (x indexer) Entry(scratch []byte, values []value.Value) []byte {
	v := values[0]
	switch f := v.Float(); {
	case v.Type == value.Null:
		return nil
	case v.Type == value.Real && f == math.Trunc(f) && f >= -(1<<63) && f < 1<<63:
		v = value.Int(int64(f))
	case v.Type == value.Text && x.key.Collation == "rtrim":
		v.Bytes = bytes.TrimRight(v.Bytes, " ")
	}
	entry := value.Append(scratch[:0], v)
	if v.Type == value.Text && x.key.Collation == "nocase" {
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

// NewBuilder implements method.Indexer.
func (indexer) NewBuilder() method.Builder { return &builder{} }

type builder struct{ dictionary.Dictionary }

func (b *builder) Build(ctx context.Context) (method.Column, error) {
	return newColumn(b.Values.Trimmed(), arrays.Trim(b.Codes)), ctx.Err()
}

// Load reads the values and each row's code, and makes the bitmaps from them.
func (indexer) Load(data []byte) (method.Column, error) {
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

package bitmap

import (
	"context"
	"io"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
	"github.com/biscuitsql/biscuitsql/internal/dictionary"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/method/compare"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// indexer keeps the values of one key.
type indexer struct{ compare.Key }

// Entry gives values that SQLite finds equal the same encoding.
func (x indexer) Entry(scratch []byte, values []value.Value) []byte {
	if values[0].Type == value.Null {
		return nil
	}
	var folded [64]byte
	return value.Append(scratch[:0], x.Canonical(folded[:], values[0]))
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
	sorted  []uint32       // the values in SQLite's order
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
	// The values are folded already, so every collation orders them alike.
	slices.SortFunc(c.sorted, func(a, b uint32) int { return value.Binary.Compare(c.Value(a), c.Value(b)) })
	return c
}

// Value implements method.Values.
func (c *column) Value(code uint32) value.Value {
	v, _ := value.Decode(c.values.At(int(code)))
	return v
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

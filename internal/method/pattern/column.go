package pattern

import (
	"context"
	"io"
	"slices"
	"strconv"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/biscuit"
	"github.com/biscuitsql/biscuitsql/internal/arrays"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// indexer keeps the text of one key.
type indexer struct{ key method.Key }

// Select converts to text, as LIKE does.
func (x indexer) Select(expr string) string {
	if x.expectsText() {
		return textOrBlob(expr)
	}
	return "CAST(" + expr + " AS TEXT)"
}

// Entry keeps the whole text. LIKE stops at a NUL, but REGEXP does not.
func (indexer) Entry(scratch []byte, values []value.Value) []byte {
	switch v := values[0]; {
	case v.Type == value.Null:
		return nil
	case v.Type != value.Text || isMarked(v.Bytes):
		return mark(scratch, v.Bytes)
	case v.Bytes == nil:
		return []byte{}
	default:
		return v.Bytes
	}
}

// NewBuilder implements method.Indexer.
func (indexer) NewBuilder() method.Builder { return &builder{} }

// Load implements method.Indexer.
func (indexer) Load(data []byte) (method.Column, error) {
	r := arrays.NewReader(data)
	marked := arrays.Get[uint32](r)
	index, err := biscuit.Load(r.Rest())
	if err != nil {
		return nil, err
	}
	r.Require(slices.IsSorted(marked) && arrays.Below(marked, index.Len()))
	return column{index, marked}, r.Close()
}

type builder struct {
	texts  biscuit.Builder
	rows   uint32
	marked []uint32
}

func (b *builder) Add(entry []byte) {
	switch {
	case entry == nil:
		b.texts.AddNull()
	case isMarked(entry):
		b.marked = append(b.marked, b.rows)
		b.texts.Add(entry[1:])
	default:
		b.texts.Add(entry)
	}
	b.rows++
}

func (b *builder) Size() int { return b.texts.Size() + arrays.Size(b.marked) }

func (b *builder) Build(ctx context.Context) (method.Column, error) {
	index, err := b.texts.Build(ctx)
	return column{index, arrays.Trim(b.marked)}, err
}

// column is stored as the array marked, and then the Index.
type column struct {
	*biscuit.Index
	marked []uint32 // the rows whose entries have the marker, in order
}

func (c column) Entry(row uint32) []byte {
	text, _ := c.WholeText(row)
	if _, found := slices.BinarySearch(c.marked, row); found {
		return mark(nil, text)
	}
	return text
}

func (c column) Size() int { return c.Index.Size() + arrays.Size(c.marked) }

func (c column) WriteTo(to io.Writer) (int64, error) {
	w := &arrays.Writer{To: to}
	if arrays.Put(w, c.marked); w.Err != nil {
		return w.Written, w.Err
	}
	n, err := c.Index.WriteTo(to)
	return w.Written + n, err
}

// Check searches for patterns of each kind, cut from some of the values, and
// compares the results with a scan.
func (c column) Check() string {
	const samples = 3
	all := roaring.New()
	all.AddRange(0, uint64(c.Len()))
	for i := range min(samples, c.Len()) {
		text, _ := c.WholeText(uint32(i * c.Len() / samples))
		start, end := string(text[:min(4, len(text))]), string(text[max(0, len(text)-2):])
		for _, pattern := range []string{start + "%", "%" + end, "%" + end + "%", "%" + start + "%_"} {
			p, _ := biscuit.Compile(pattern, biscuit.Options{}) // It takes any pattern.
			found, _ := c.Search(context.Background(), p)
			if scanned, _ := c.Filter(context.Background(), p, all); !found.Equals(scanned) {
				return "the bitmaps disagree with the text on " + strconv.Quote(pattern)
			}
		}
	}
	return ""
}

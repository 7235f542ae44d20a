package pattern

import (
	"context"
	"strconv"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/biscuit"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// indexer keeps the text of one key.
type indexer struct{ key method.Key }

// Select converts to text, as LIKE does.
func (indexer) Select(expr string) string { return "CAST(" + expr + " AS TEXT)" }

// Entry keeps the whole text. LIKE stops at a NUL, but REGEXP does not.
func (indexer) Entry(_ []byte, values []value.Value) []byte {
	v := values[0]
	if v.Type == value.Null {
		return nil
	}
	if v.Bytes == nil {
		return []byte{}
	}
	return v.Bytes
}

// NewBuilder implements method.Indexer.
func (indexer) NewBuilder() method.Builder { return &builder{} }

// Load implements method.Indexer.
func (indexer) Load(data []byte) (method.Column, error) {
	index, err := biscuit.Load(data)
	return column{index}, err
}

type builder struct{ biscuit.Builder }

func (b *builder) Add(entry []byte) {
	if entry == nil {
		b.AddNull()
	} else {
		b.Builder.Add(entry)
	}
}

func (b *builder) Build(ctx context.Context) (method.Column, error) {
	index, err := b.Builder.Build(ctx)
	return column{index}, err
}

type column struct{ *biscuit.Index }

func (c column) Entry(row uint32) []byte {
	text, _ := c.WholeText(row)
	return text
}

// Check searches for patterns of each kind, cut from some of the values, and
// compares the results with a scan.
func (c column) Check() string {
	const samples = 3
	all := roaring.New()
	all.AddRange(0, uint64(c.Len()))
	for i := range min(samples, c.Len()) {
		text := c.Entry(uint32(i * c.Len() / samples))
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

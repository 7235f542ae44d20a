package method

import (
	"bytes"
	"context"
	"strconv"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/biscuit"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// Biscuit is the method of USING biscuit.
type Biscuit struct{}

// Select converts to text, as LIKE does.
func (Biscuit) Select(expr string) string { return "CAST(" + expr + " AS TEXT)" }

// Entry keeps the text that LIKE sees.
func (Biscuit) Entry(_ []byte, v value.Value) []byte {
	if v.Type == value.Null {
		return nil
	}
	if nul := bytes.IndexByte(v.Bytes, 0); nul >= 0 {
		return v.Bytes[:nul]
	}
	if v.Bytes == nil {
		return []byte{}
	}
	return v.Bytes
}

// NewBuilder implements Method.
func (Biscuit) NewBuilder() Builder { return &patternBuilder{} }

// Load implements Method.
func (Biscuit) Load(data []byte) (Column, error) {
	index, err := biscuit.Load(data)
	return patternColumn{index}, err
}

type patternBuilder struct{ biscuit.Builder }

func (b *patternBuilder) Add(entry []byte) {
	if entry == nil {
		b.AddNull()
	} else {
		b.Builder.Add(entry)
	}
}

func (b *patternBuilder) Build(ctx context.Context) (Column, error) {
	index, err := b.Builder.Build(ctx)
	return patternColumn{index}, err
}

type patternColumn struct{ *biscuit.Index }

func (c patternColumn) Entry(row uint32) []byte {
	text, _ := c.Text(row)
	return text
}

// Check searches for patterns of each kind, cut from some of the values, and
// compares the results with a scan.
func (c patternColumn) Check() string {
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

// Pattern is a Predicate for Biscuit columns.
type Pattern struct{ *biscuit.Pattern }

// Over implements Predicate.
func (p Pattern) Over(column Column, dead *roaring.Bitmap) Search {
	patterns, _ := column.(patternColumn)
	return &patternSearch{index: patterns.Without(dead), pattern: p.Pattern, estimate: -1}
}

type patternSearch struct {
	index    *biscuit.Index
	pattern  *biscuit.Pattern
	cursor   *biscuit.Cursor
	estimate int
}

func (s *patternSearch) Estimate() int {
	if s.estimate < 0 {
		s.estimate = s.index.Estimate(s.pattern)
	}
	return s.estimate
}

func (s *patternSearch) Count(ctx context.Context) (int, error) {
	return s.index.Count(ctx, s.pattern)
}

func (s *patternSearch) Range(ctx context.Context, from, to int) (*roaring.Bitmap, error) {
	if s.cursor == nil {
		s.cursor = s.index.Cursor(s.pattern)
	}
	return s.cursor.Range(ctx, from, to)
}

// Narrow reads the text of the given rows if they are few. Reading one row
// costs about what searching for eight matches does, or passing 500 others.
func (s *patternSearch) Narrow(ctx context.Context, rows *roaring.Bitmap, from, to int) (*roaring.Bitmap, error) {
	share := float64(to-from) / float64(s.index.Len())
	if float64(rows.GetCardinality()) < share*float64(s.Estimate()/8+s.index.Len()/500) {
		return s.index.Filter(ctx, s.pattern, rows)
	}
	matches, err := s.Range(ctx, from, to)
	if err == nil {
		matches.And(rows)
	}
	return matches, err
}

package bitmap

import (
	"context"
	"regexp"
	"slices"
	"strconv"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// test is a method.Predicate. It picks the listed values, or the true ones, and
// then all the others instead if others is set. NULL is picked only by null.
type test struct {
	entries [][]byte
	truthy  bool
	others  bool
	null    bool
}

// Over implements method.Predicate.
func (t test) Over(of method.Column, dead *roaring.Bitmap) method.Search {
	c, _ := of.(*column)
	s := &search{dead: dead, rows: c.Len()}
	for _, v := range t.pick(c) {
		s.bitmaps = append(s.bitmaps, c.bitmaps[v])
		s.estimate += int(c.bitmaps[v].GetCardinality())
	}
	return s
}

func (t test) pick(c *column) []uint32 {
	var listed []uint32
	for _, entry := range t.entries {
		listed = c.appendValue(listed, entry)
	}
	slices.Sort(listed)
	picked := slices.Compact(listed)
	if t.truthy || t.others {
		listed, picked = picked, nil
		for v := range uint32(c.values.Len()) {
			entry := c.values.At(int(v))
			_, found := slices.BinarySearch(listed, v)
			if len(entry) > 0 && (found || t.truthy && isTrue(entry)) != t.others {
				picked = append(picked, v)
			}
		}
	}
	if t.null {
		picked = c.appendValue(picked, nil)
	}
	return picked
}

func (c *column) appendValue(values []uint32, entry []byte) []uint32 {
	if i, found := slices.BinarySearchFunc(c.sorted, entry, c.compare); found {
		return append(values, c.sorted[i])
	}
	return values
}

var leadingNumber = regexp.MustCompile(`^[ \t-\r]*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)`)

// isTrue follows SQLite, which reads a string as the number that it starts with.
func isTrue(entry []byte) bool {
	v, _ := value.Decode(entry)
	if v.Type == value.Integer || v.Type == value.Real {
		return v.Int != 0 // A Real zero is entered as an Integer.
	}
	number := leadingNumber.FindSubmatch(v.Bytes)
	if number == nil {
		return false
	}
	f, _ := strconv.ParseFloat(string(number[1]), 64) // Out of range gives infinity.
	return f != 0
}

type search struct {
	bitmaps        []*roaring.Bitmap
	dead           *roaring.Bitmap
	rows, estimate int
}

func (s *search) Estimate() int { return s.estimate }

// Cost is nothing, since a search reads no value.
func (s *search) Cost() int { return 0 }

func (s *search) Count(ctx context.Context) (int, error) {
	count := s.estimate
	if s.dead != nil {
		for _, bitmap := range s.bitmaps {
			count -= int(bitmap.AndCardinality(s.dead))
		}
	}
	return count, ctx.Err()
}

func (s *search) Range(ctx context.Context, from, to int) (*roaring.Bitmap, error) {
	var rows *roaring.Bitmap
	if from == 0 && to >= s.rows {
		rows = roaring.FastOr(s.bitmaps...)
	} else {
		window := roaring.New()
		window.AddRange(uint64(from), uint64(to))
		rows = s.among(window)
	}
	if s.dead != nil {
		rows.AndNot(s.dead)
	}
	return rows, ctx.Err()
}

func (s *search) Narrow(ctx context.Context, rows *roaring.Bitmap, _, _ int) (*roaring.Bitmap, error) {
	return s.among(rows), ctx.Err()
}

func (s *search) among(rows *roaring.Bitmap) *roaring.Bitmap {
	if len(s.bitmaps) == 0 {
		return roaring.New()
	}
	rows.AndAny(s.bitmaps...)
	return rows
}

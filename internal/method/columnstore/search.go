package columnstore

import (
	"context"
	"math/bits"
	"runtime"
	"slices"
	"sort"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/method/compare"
	"github.com/biscuitsql/biscuitsql/internal/parallel"
)

// search finds the rows whose codes are in spans.
type search struct {
	*column
	spans spans
	dead  *roaring.Bitmap
}

func newSearch(test compare.Test, of method.Column, dead *roaring.Bitmap) method.Search {
	c, _ := of.(*column)
	return &search{c, test.Spans(c.Codes(), c.At), dead}
}

// spans are of codes.
type spans []compare.Span

// meeting returns those that have a code from least to most.
func (s spans) meeting(least, most uint32) spans {
	s = s[sort.Search(len(s), func(i int) bool { return s[i].To > int(least) }):]
	return s[:sort.Search(len(s), func(i int) bool { return s[i].From > int(most) })]
}

func (s spans) has(code uint32) bool {
	i := sort.Search(len(s), func(i int) bool { return s[i].To > int(code) })
	return i < len(s) && s[i].From <= int(code)
}

// settle says what a block's bounds tell: whether all of its rows pass, or else the
// spans that some may be in.
func (s *search) settle(i int) (some spans, all bool) {
	least, most := s.least[i], s.most[i]
	some = s.spans.meeting(least, most)
	return some, len(some) == 1 && some[0].From <= int(least) && int(most) < some[0].To
}

// Estimate counts the sample's rows. Where it has too few to tell, it takes the rows
// to be spread evenly over the codes.
func (s *search) Estimate() int {
	var sampled, codes int64
	for _, span := range s.spans {
		from, _ := slices.BinarySearch(s.sample, uint32(span.From))
		to, _ := slices.BinarySearch(s.sample, uint32(span.To))
		sampled += int64(to - from)
		codes += int64(span.To - span.From)
	}
	rows, size := int64(s.rows), int64(max(1, len(s.sample)))
	if sampled > 1 {
		return int(rows * sampled / size)
	}
	return int(min(rows*(sampled+1)/size, (rows*codes+int64(s.Codes())-1)/int64(s.Codes())))
}

// Cost counts a byte for as many rows as the kernels test while a scan reads one.
func (s *search) Cost() int {
	const rowsPerByte = 8
	return s.unsettled(0, s.blocks()) * min(s.rows, blockRows) / rowsPerByte
}

// unsettled counts the blocks that must be unpacked.
func (s *search) unsettled(from, to int) (blocks int) {
	for i := from; i < to && len(s.spans) > 0; i++ {
		if some, all := s.settle(i); len(some) > 0 && !all {
			blocks++
		}
	}
	return blocks
}

func (s *search) Count(ctx context.Context) (int, error) {
	rows, err := s.Range(ctx, 0, s.rows)
	if err != nil {
		return 0, err
	}
	return int(rows.GetCardinality()), nil
}

func (s *search) Range(ctx context.Context, from, to int) (*roaring.Bitmap, error) {
	rows := roaring.New()
	if len(s.spans) == 0 {
		return rows, ctx.Err()
	}
	rows.AddRange(uint64(from), uint64(to))
	if s.dead != nil {
		rows.AndNot(s.dead)
	}
	return s.Narrow(ctx, rows, from, to)
}

const (
	// A task is this many blocks, and waking a goroutine pays from two tasks' work on.
	taskBlocks = 64
	// More spans than this are quicker to look up for each row than to run a kernel for.
	maxKernelSpans = 64
)

func (s *search) Narrow(ctx context.Context, rows *roaring.Bitmap, _, _ int) (*roaring.Bitmap, error) {
	if rows.IsEmpty() || len(s.spans) == 0 {
		return roaring.New(), ctx.Err()
	}
	from, to := int(rows.Minimum())/blockRows, int(rows.Maximum())/blockRows+1
	if int(rows.GetCardinality()) <= fewRows+2*(to-from) {
		return compare.Keep(rows, func(row uint32) bool { return s.spans.has(s.Code(row)) }), ctx.Err()
	}
	workers := 1
	if s.unsettled(from, to) > 2*taskBlocks {
		workers = runtime.GOMAXPROCS(0)
	}
	words := method.Words(rows, to*blockRows)
	err := parallel.Do(ctx, workers, (to-from+taskBlocks-1)/taskBlocks, func(_, task int) {
		var scratch buffer
		first := from + task*taskBlocks
		for i := first; i < min(to, first+taskBlocks); i++ {
			s.narrowBlock(i, (*mask)(words[i*blockWords:]), &scratch)
		}
	})
	return roaring.FromDense(words, false), err
}

func (s *search) narrowBlock(i int, rows *mask, scratch *buffer) {
	switch some, all := s.settle(i); {
	case all:
	case len(some) == 0:
		clear(rows[:])
	default:
		b := s.block(i)
		b.narrow(rows, some, scratch)
	}
}

// narrow clears the rows whose codes are in no span. It leaves in scratch the code
// of each row that remains.
func (b *block) narrow(rows *mask, wanted spans, scratch *buffer) {
	if countOf(rows) <= fewRows {
		eachOf(rows, func(offset int) { scratch[offset] = b.at(offset) })
	} else {
		b.read(scratch)
		if len(wanted) <= maxKernelSpans {
			keepWithin(rows, scratch, wanted)
			return
		}
	}
	eachOf(rows, func(offset int) {
		if !wanted.has(scratch[offset]) {
			rows[offset/64] &^= 1 << (offset % 64)
		}
	})
}

func keepWithin(rows *mask, codes *buffer, wanted spans) {
	var passing mask
	for _, span := range wanted {
		within(&passing, codes, uint32(span.From), uint32(span.To-1))
	}
	for w := range rows {
		rows[w] &= passing[w]
	}
}

func countOf(rows *mask) (count int) {
	for _, word := range rows {
		count += bits.OnesCount64(word)
	}
	return count
}

// eachOf lets visit clear the bit that it is given.
func eachOf(rows *mask, visit func(offset int)) {
	for w := range rows {
		for word := rows[w]; word != 0; word &= word - 1 {
			visit(w*64 + bits.TrailingZeros64(word))
		}
	}
}

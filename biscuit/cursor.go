package biscuit

import (
	"context"
	"slices"
	"sync"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/bitwise"
	"github.com/biscuitsql/biscuitsql/internal/rowlist"
)

// Search returns the rows that match.
func (ix *Index) Search(ctx context.Context, p *Pattern) (*roaring.Bitmap, error) {
	return ix.Cursor(p).Range(ctx, 0, ix.Len())
}

// Filter returns those of the given rows that match. It reads each row's text,
// so it beats Search only when the rows are few.
func (ix *Index) Filter(ctx context.Context, p *Pattern, rows *roaring.Bitmap) (*roaring.Bitmap, error) {
	matches := roaring.New()
	s := newSearcher(ctx, ix, p)
	defer s.release()
	var buffer [256]uint32
	for it := rows.ManyIterator(); ctx.Err() == nil; {
		batch := buffer[:it.NextMany(buffer[:])]
		if len(batch) == 0 {
			return ix.amend(ctx, p, matches, rows, 0, ix.Len())
		}
		matches.AddMany(slices.DeleteFunc(batch, func(row uint32) bool {
			return int64(row) >= int64(ix.Len()) || !s.accepts(ix.valueOf(row))
		}))
	}
	return nil, ctx.Err()
}

func (ix *Index) bury(rows *roaring.Bitmap) *roaring.Bitmap {
	if ix.tombstones != nil {
		rows.AndNot(ix.tombstones)
	}
	return rows
}

// Cursor searches a range of rows at a time, so that a caller who needs only
// the first matches does not pay for the rest. It is for one goroutine.
type Cursor struct {
	ix      *Index
	pattern *Pattern
	row     int // where the last range ended
	value   int // how many values have been searched
	// open has the rows yet to be returned of each value that has matched.
	open []rowRun
	mu   sync.Mutex // guards open while blocks are searched in parallel
}

// rowRun is a stretch of Index.rows.
type rowRun struct {
	next, end uint32
	row       uint32 // none of its rows is before this one
}

// Cursor starts a search.
func (ix *Index) Cursor(p *Pattern) *Cursor { return &Cursor{ix: ix, pattern: p} }

// Range returns the matching rows from <= row < to. A series of ascending
// ranges costs what one search does.
func (c *Cursor) Range(ctx context.Context, from, to int) (*roaring.Bitmap, error) {
	from, to = max(from, 0), min(to, c.ix.Len())
	if from >= to {
		return roaring.New(), ctx.Err()
	}
	out := newGatherer(to)
	defer out.release()
	var err error
	if c.ix.codes == nil {
		err = c.ix.eachBlock(ctx, c.pattern, from, to, out.addValues)
	} else {
		err = c.gatherRows(ctx, from, to, out)
	}
	if err != nil {
		return nil, err
	}
	return c.ix.amend(ctx, c.pattern, out.bitmap(), nil, from, to)
}

func (c *Cursor) gatherRows(ctx context.Context, from, to int, out *gatherer) error {
	if from < c.row {
		c.rewind()
	}
	if err := c.openValues(ctx, c.ix.valuesBefore(to)); err != nil {
		c.rewind()
		return err
	}
	stillOpen := c.open[:0]
	for _, run := range c.open {
		if int(run.row) >= to {
			stillOpen = append(stillOpen, run)
			continue
		}
		rows := c.ix.rows[run.next:run.end]
		end := rowsBefore(rows, to)
		out.addRows(rows[rowsBefore(rows[:end], from):end])
		if end < len(rows) {
			stillOpen = append(stillOpen, rowRun{run.next + uint32(end), run.end, rows[end]})
		}
	}
	c.open, c.row = stillOpen, to
	return nil
}

func rowsBefore(rows []uint32, row int) int {
	switch {
	case row == 0 || len(rows) == 0 || int(rows[0]) >= row:
		return 0
	case int(rows[len(rows)-1]) < row:
		return len(rows)
	}
	// A range takes few of a common value's rows, so look near the start first.
	end := 1
	for end < len(rows) && int(rows[end]) < row {
		end *= 2
	}
	n, _ := slices.BinarySearch(rows[:min(end, len(rows))], uint32(row))
	return n
}

func (c *Cursor) rewind() { c.row, c.value, c.open = 0, 0, nil }

func (c *Cursor) openValues(ctx context.Context, end int) error {
	if end <= c.value {
		return ctx.Err()
	}
	from := c.value
	c.value = end
	return c.ix.eachBlock(ctx, c.pattern, from, end, c.openResult)
}

func (c *Cursor) openResult(s *searcher) {
	values, starts := s.asArray(), c.ix.starts[s.block.first:]
	c.mu.Lock()
	defer c.mu.Unlock()
	first := len(c.open)
	c.open = slices.Grow(c.open, len(values))
	for _, v := range values {
		c.open = append(c.open, rowRun{next: starts[v], end: starts[int(v)+1]})
	}
	for i := first; i < len(c.open); i++ { // These reads miss the cache, and here they overlap.
		c.open[i].row = c.ix.rows[c.open[i].next]
	}
}

// gatherer collects rows in any order: in a slice while they are few enough to
// sort, and then as bits.
type gatherer struct {
	mu    sync.Mutex
	end   int
	few   []uint32
	words []uint64
}

const fewRows = 256

var gatherers = sync.Pool{New: func() any { return new(gatherer) }}

func newGatherer(end int) *gatherer {
	g, _ := gatherers.Get().(*gatherer)
	g.end, g.few, g.words = end, g.few[:0], g.words[:0]
	return g
}

func (g *gatherer) release() { gatherers.Put(g) }

// fits reports whether n more rows go in the slice, and changes to bits if not.
func (g *gatherer) fits(n int) bool {
	if len(g.words) > 0 || len(g.few)+n <= fewRows {
		return len(g.words) == 0
	}
	size := (g.end + 63) / 64
	g.words = slices.Grow(g.words, size)[:size]
	clear(g.words)
	g.addRows(g.few)
	return false
}

func (g *gatherer) addRows(rows []uint32) {
	if g.fits(len(rows)) {
		g.few = append(g.few, rows...)
		return
	}
	for _, row := range rows {
		g.words[row/64] |= 1 << (row % 64)
	}
}

// addValues takes a result in a block whose values are rows.
func (g *gatherer) addValues(s *searcher) {
	b, within, count := s.block, s.span, s.count()
	g.mu.Lock()
	defer g.mu.Unlock()
	if !g.fits(count) {
		bitwise.Or(within.words(g.words[b.first/64:]), within.words(s.asBits()[:]))
		return
	}
	for _, v := range s.asArray() {
		g.few = append(g.few, uint32(b.first)+uint32(v))
	}
}

func (g *gatherer) bitmap() *roaring.Bitmap {
	if len(g.words) > 0 {
		return roaring.FromDense(g.words, true)
	}
	slices.Sort(g.few)
	return rowlist.OfSorted(slices.Compact(g.few))
}

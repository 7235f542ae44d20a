package gin

import (
	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
)

// postings has the rows of each term. A common term has a bitmap. The rare ones, which
// may be as many as the rows, share one array.
type postings struct {
	// totals has, for each term, how often those before it occur.
	totals []uint32
	// starts has each term's place in rows. A row is there as often as it has the term.
	starts, rows []uint32
	bitmaps      map[uint32]*roaring.Bitmap
	size         int
}

const (
	// commonTerm is how often a term must occur to be worth a bitmap's allocations.
	commonTerm = 512
	// containerOverhead is what the library allocates for 65,536 rows beyond what it reports.
	containerOverhead = 48
)

func (p *postings) occurrences(s span) int { return int(p.totals[s.To] - p.totals[s.From]) }

// invert derives all that a checkpoint leaves out.
func (c *column) invert() {
	terms := c.atoms.Len()
	c.totals = make([]uint32, terms+1)
	for _, term := range c.rowTerms {
		c.totals[term+1]++
	}
	for term := range terms {
		c.totals[term+1] += c.totals[term]
	}
	next, rows := arrays.Trim(c.totals), make([]uint32, len(c.rowTerms))
	for row := range uint32(c.Len()) {
		for _, term := range c.termsOf(row) {
			rows[next[term]] = row
			next[term]++
		}
	}
	c.pack(rows)
	c.kinds = make([]uint16, c.paths.Len())
	for path := range c.kinds {
		for term := c.pathStarts[path]; term < c.pathStarts[path+1]; term++ {
			c.kinds[path] |= 1 << c.node(int(term)).Kind
		}
	}
}

// pack takes the rows of all terms, end to end.
func (p *postings) pack(rows []uint32) {
	p.starts, p.bitmaps = make([]uint32, len(p.totals)), map[uint32]*roaring.Bitmap{}
	rare := rows[:0]
	for term := range uint32(len(p.totals) - 1) {
		if own := rows[p.totals[term]:p.totals[term+1]]; len(own) < commonTerm {
			rare = append(rare, own...)
		} else {
			bitmap := roaring.BitmapOf(own...).Clone() // The copy has no spare capacity.
			p.bitmaps[term] = bitmap
			p.size += int(bitmap.GetSizeInBytes()) + containerOverhead*int(bitmap.Stats().Containers)
		}
		p.starts[term+1] = uint32(len(rare))
	}
	p.rows = arrays.Trim(rare)
	p.size += arrays.Size(p.totals) + arrays.Size(p.starts) + arrays.Size(p.rows)
}

// rowsOf returns a term's rows in one form or the other. They must not be changed.
func (p *postings) rowsOf(term int) (listed []uint32, bitmap *roaring.Bitmap) {
	listed = p.rows[p.starts[term]:p.starts[term+1]]
	if len(listed) == 0 {
		bitmap = p.bitmaps[uint32(term)]
	}
	return listed, bitmap
}

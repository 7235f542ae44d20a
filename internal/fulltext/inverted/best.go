package inverted

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/podium"
)

// Sum is a weighted sum of scores, added from the left. Its scorers' parts are of the
// same rows, each for a column of its own.
type Sum []Addend

// Addend is a score, and a finite weight that is not negative.
type Addend struct {
	Weight float64
	Scorer *Scorer
}

// OfRow returns the sum for a row of a part.
func (s Sum) OfRow(part int, row uint32) (sum float64) {
	for _, addend := range s {
		sum += float64(addend.Weight * addend.Scorer.OfRow(part, row))
	}
	return sum
}

// Split returns, of the given rows of each part, those that score more than the kth
// best of all, and those that score the same. With no kth, all come before.
//
// It is block-max MaxScore. Bounds only decide which rows are scored, so the result is
// what scoring every row would give.
func (s Sum) Split(ctx context.Context, rows []*roaring.Bitmap, k int) (ahead, tied []*roaring.Bitmap, err error) {
	var total uint64
	for part := range rows {
		total += rows[part].GetCardinality()
	}
	if total < uint64(k) {
		for part := range rows {
			ahead, tied = append(ahead, rows[part].Clone()), append(tied, roaring.New())
		}
		return ahead, tied, nil
	}
	best := podium.New(k, math.SmallestNonzeroFloat64)
	for part := range rows {
		w := walk{sum: s, part: part, rows: rows[part].Iterator(), best: best, clauses: s.clauses(part)}
		w.isSparse = areFew(rows[part], w.clauses)
		if err := w.run(ctx); err != nil {
			return nil, nil, err
		}
	}
	ahead, tied = best.Split(len(rows))
	if k > 0 && !best.HasKth() { // The kth scores zero, as all the others do.
		for part := range rows {
			tied[part] = roaring.AndNot(rows[part], ahead[part])
		}
	}
	return ahead, tied, nil
}

// areFew reports whether the clauses' lists have many more rows than are to be ranked.
func areFew(rows *roaring.Bitmap, clauses []*clause) bool {
	const postingsPerRow = 8
	postings := 0
	for _, c := range clauses {
		postings += c.list.len()
	}
	return rows.GetCardinality()*postingsPerRow < uint64(postings)
}

// clause is a wanted phrase of one addend, in one part.
type clause struct {
	cursor
	lengths []uint32
	average float64
	// most is what it would add with no penalty, and shrink what floors are multiplied by.
	most, shrink float64

	window int     // its block there
	bound  float64 // on what it adds in the window
	below  float64 // the sum of the bounds of the clauses before it
}

// slack is far more than what rounding can make a score exceed its bound by.
const slack = 1 + 1e-9

func (s Sum) clauses(part int) (clauses []*clause) {
	for _, addend := range s {
		scorer := addend.Scorer
		index := scorer.parts[part].index
		for phrase, c := range scorer.parts[part].cursors {
			most := addend.Weight * scorer.idf[phrase] * (k1 + 1) * float64(scorer.query.Wants(phrase)) * slack
			if most > 0 && c.list.len() > 0 {
				clauses = append(clauses, &clause{
					cursor: c.list.cursor(), lengths: index.lengths, average: scorer.average,
					most: most, shrink: min(1, index.AverageLength()/scorer.average), window: c.list.first,
				})
			}
		}
	}
	return clauses
}

// adds bounds what the clause adds to its cursor's row.
func (c *clause) adds() float64 {
	return c.most / (1 + penalty(c.count(), c.lengths[c.row], c.average))
}

// passWeak moves, within a window, past the rows to which it adds less than is needed.
// It divides nothing, and no row waits for the length of the one before.
func (c *clause) passWeak(needed float64, end uint32) {
	if needed <= 0 {
		return
	}
	mostPenalty, perWord := c.most/needed*slack-1, k1*b/c.average
	from, _ := c.extent()
	for i, ends := c.i, c.n*c.rowBits; i < c.n; i++ {
		row, to := c.rowAt(i), i+1+uint(c.number(ends+i*c.endBits, c.endBits))
		if row >= end || k1*(1-b)+perWord*float64(c.lengths[row]) <= mostPenalty*float64(int(to-from)) {
			c.i, c.row = i, row
			return
		}
		from = to
	}
	c.open(c.block + 1)
}

// walk goes through one part's rows, a window at a time. In a window each clause stays
// within one block, and so has one bound.
type walk struct {
	sum     Sum
	part    int
	rows    roaring.IntPeekable
	best    *podium.Podium
	clauses []*clause
	// isSparse says that the rows are a quicker guide than the clauses' bounds.
	isSparse bool
}

func (w *walk) run(ctx context.Context) error {
	for from, step := w.nextRow(0), 0; from != noRow; step += blockRows {
		if err := look(ctx, step); err != nil {
			return err
		}
		to, bound := w.openWindow(from)
		if to == noRow {
			break
		}
		if bound >= w.best.Least {
			w.search(Span{from, to}, bound)
		}
		from = w.nextRow(to)
	}
	return nil
}

// nextRow returns the first of the rows to be ranked, from one on.
func (w *walk) nextRow(row uint32) uint32 {
	w.rows.AdvanceIfNeeded(row)
	if !w.rows.HasNext() {
		return noRow
	}
	return w.rows.PeekNext()
}

// openWindow returns its end, which is noRow if no clause has rows left, and a bound on
// the scores in it. It reads no block.
func (w *walk) openWindow(from uint32) (to uint32, bound float64) {
	to = noRow
	for _, c := range w.clauses {
		c.window, c.bound = c.list.blockOf(from, c.window), 0
		if c.window < c.list.end {
			c.bound = c.most / (1 + c.shrink*c.list.floors[c.window].penalty())
			to = min(to, c.list.lasts[c.window]+1)
		}
		bound += c.bound
	}
	return to, bound
}

// search takes its candidates from the essential clauses: a row that has only the
// others cannot reach the podium.
func (w *walk) search(window Span, bound float64) {
	optional, essential := w.partition()
	for row := window.From; row < window.To; {
		next := w.candidate(row, window.To, essential, bound)
		if next >= window.To {
			return
		}
		row = w.nextRow(next)
		if row != next {
			continue
		}
		if w.mayReach(row, optional, essential) {
			w.best.Offer(w.sum.OfRow(w.part, row), w.part, row)
		}
		row++
	}
}

// candidate returns the first row of an essential clause, from one on. A row that one
// clause has passed as weak cannot reach the podium, so it does no harm that mayReach
// then leaves that clause out.
func (w *walk) candidate(from, end uint32, essential []*clause, bound float64) uint32 {
	next := uint32(noRow)
	for _, c := range essential {
		if c.seek(from) < end && !w.isSparse {
			c.passWeak(w.best.Least-(bound*slack-c.bound), end)
		}
		next = min(next, c.row)
	}
	return next
}

func (w *walk) partition() (optional, essential []*clause) {
	slices.SortFunc(w.clauses, func(a, b *clause) int { return cmp.Compare(a.bound, b.bound) })
	below, n := 0.0, 0
	for _, c := range w.clauses {
		c.below, below = below, below+c.bound
		if below < w.best.Least {
			n++
		}
	}
	return w.clauses[:n], w.clauses[n:]
}

// mayReach looks the optional clauses up, the weightiest first, for as long as they
// could make up what the row lacks.
func (w *walk) mayReach(row uint32, optional, essential []*clause) bool {
	bound := 0.0
	for _, c := range essential {
		if c.row == row {
			bound += c.adds()
		}
	}
	for i := len(optional) - 1; i >= 0; i-- {
		c := optional[i]
		if bound+c.bound+c.below < w.best.Least {
			return false
		}
		if c.seek(row) == row {
			bound += c.adds()
		}
	}
	return bound >= w.best.Least
}

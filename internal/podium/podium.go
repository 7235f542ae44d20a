// Package podium keeps the k rows with the highest scores, and those that tie with the last.
package podium

import (
	"cmp"
	"math"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"
)

// Podium is pruned in batches, which costs less than a heap and keeps ties for free.
type Podium struct {
	// Least is the kth best score at the last pruning. No row below it can matter.
	Least float64

	k    int
	rows []scored
	kept int // at the last pruning
}

type scored struct {
	score   float64
	segment int
	row     uint32
}

// New returns a podium that takes no score below least.
func New(k int, least float64) *Podium {
	if k <= 0 {
		least = math.Inf(1)
	}
	return &Podium{Least: least, k: k}
}

// Offer takes a score that is below infinity.
func (p *Podium) Offer(score float64, segment int, row uint32) {
	if score < p.Least {
		return
	}
	p.rows = append(p.rows, scored{score, segment, row})
	if len(p.rows) > max(p.k, p.kept+p.kept/2) {
		p.prune()
	}
}

func (p *Podium) prune() {
	slices.SortFunc(p.rows, func(a, b scored) int { return cmp.Compare(b.score, a.score) })
	p.Least, p.kept = p.rows[p.k-1].score, p.k
	for p.kept < len(p.rows) && p.rows[p.kept].score == p.Least {
		p.kept++
	}
	p.rows = p.rows[:p.kept]
}

// HasKth reports whether it has taken k rows.
func (p *Podium) HasKth() bool { return p.k > 0 && len(p.rows) >= p.k }

// Split returns each segment's rows that come before the kth, and those that tie with
// it. With no kth, all come before.
func (p *Podium) Split(segments int) (ahead, tied []*roaring.Bitmap) {
	for range segments {
		ahead, tied = append(ahead, roaring.New()), append(tied, roaring.New())
	}
	if p.HasKth() {
		p.prune()
	}
	for _, row := range p.rows {
		if row.score > p.Least || !p.HasKth() {
			ahead[row.segment].Add(row.row)
		} else {
			tied[row.segment].Add(row.row)
		}
	}
	return ahead, tied
}

package inverted

import (
	"cmp"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"
)

type scored struct {
	score float64
	part  int
	row   uint32
}

// podium keeps the k best rows that score above zero, and those that tie with the last.
// It is pruned in batches, which costs less than a heap and keeps ties for free.
type podium struct {
	k    int
	rows []scored
	// least is the kth best score at the last pruning, or zero if there was no kth.
	least float64
	kept  int // at the last pruning
}

func (p *podium) offer(row scored) {
	if row.score < p.least || row.score == 0 {
		return
	}
	p.rows = append(p.rows, row)
	if len(p.rows) > max(p.k, p.kept+p.kept/2) {
		p.prune()
	}
}

func (p *podium) prune() {
	if len(p.rows) < p.k {
		return
	}
	slices.SortFunc(p.rows, func(a, b scored) int { return cmp.Compare(b.score, a.score) })
	p.least, p.kept = p.rows[p.k-1].score, p.k
	for p.kept < len(p.rows) && p.rows[p.kept].score == p.least {
		p.kept++
	}
	p.rows = p.rows[:p.kept]
}

// split adds each row to its part's set in one of the lists.
func (p *podium) split(ahead, tied []*roaring.Bitmap) {
	p.prune()
	for _, row := range p.rows {
		if row.score > p.least {
			ahead[row.part].Add(row.row)
		} else {
			tied[row.part].Add(row.row)
		}
	}
}

package biscuit

import (
	"cmp"
	"math"
	"slices"
)

// podium keeps the k nearest rows that it is offered, and their ties. Its scores
// are distances. It is no heap, which would have to take ties out one by one.
type podium struct {
	k    int
	rows []Neighbor
	// limit is a distance past which no row is among them.
	limit float64
	// trimAt is the number of rows at which it is worth sorting them again.
	trimAt int
}

func newPodium(k int) *podium { return &podium{k: k, limit: math.Inf(1), trimAt: k} }

func (p *podium) offer(row uint32, distance float64) {
	p.rows = append(p.rows, Neighbor{row, distance})
	if len(p.rows) >= p.trimAt {
		p.trim()
	}
}

// trim sorts the rows, and drops those that are not among the nearest.
func (p *podium) trim() {
	slices.SortFunc(p.rows, func(a, b Neighbor) int {
		if a.Score != b.Score {
			return cmp.Compare(a.Score, b.Score)
		}
		return cmp.Compare(a.Row, b.Row)
	})
	if len(p.rows) < p.k {
		return
	}
	p.limit = p.rows[p.k-1].Score
	end := p.k
	for end < len(p.rows) && p.rows[end].Score == p.limit {
		end++
	}
	p.rows, p.trimAt = p.rows[:end], 2*end
}

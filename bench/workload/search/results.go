package search

import (
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
)

// A cell names a part of the search workload. An empty field stands for all.
type cell struct {
	engine, corpus, class string
	operator              engine.Operator
	form                  engine.Form
}

func (c cell) contains(other cell) bool {
	return covers(c.engine, other.engine) && covers(c.corpus, other.corpus) && covers(c.class, other.class) &&
		covers(c.operator, other.operator) && covers(c.form, other.form)
}

func covers[T ~string](filter, value T) bool { return filter == "" || filter == value }

func (c cell) on(engine string) cell {
	c.engine = engine
	return c
}

// A timing is the time of one pattern, in one form, on one engine.
type timing struct {
	cell
	took    time.Duration
	indexed bool // our plan names the index
}

type indexCost struct {
	engine, corpus string
	size           int64
	build          time.Duration
}

type results struct {
	timings []timing
	indexes []indexCost
}

func (s *results) within(c cell) []timing {
	var found []timing
	for _, t := range s.timings {
		if c.contains(t.cell) {
			found = append(found, t)
		}
	}
	return found
}

// mean is the geometric mean of the cell's times.
func (s *results) mean(c cell) time.Duration {
	var times []time.Duration
	for _, t := range s.within(c) {
		times = append(times, t.took)
	}
	return clock.GeometricMean(times)
}

func (s *results) speedUp(c cell) float64 {
	return clock.Ratio(s.mean(c.on(engine.BaselineName)), s.mean(c))
}

// indexed counts our statements in the cell, and those whose plan names the index.
func (s *results) indexed(c cell) (indexed, total int) {
	for _, t := range s.within(c.on(engine.OursName)) {
		total++
		if t.indexed {
			indexed++
		}
	}
	return indexed, total
}

// cost sums an engine's indexes over one corpus, or over all if corpus is empty.
// The build time is 0 unless this run built them all.
func (s *results) cost(engine, corpus string) (sum indexCost, found bool) {
	cached := false
	for _, c := range s.indexes {
		if c.engine == engine && covers(corpus, c.corpus) {
			sum.size += c.size
			sum.build += c.build
			cached = cached || c.build == 0
			found = true
		}
	}
	if cached {
		sum.build = 0
	}
	return sum, found
}

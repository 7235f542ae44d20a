package main

import "time"

// A cell names a part of the search workload. An empty field stands for all.
type cell struct {
	engine, corpus, class string
	operator              operator
	form                  form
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

type searchResults struct {
	timings []timing
	indexes []indexCost
}

func (s *searchResults) within(c cell) []timing {
	var found []timing
	for _, t := range s.timings {
		if c.contains(t.cell) {
			found = append(found, t)
		}
	}
	return found
}

// mean is the geometric mean of the cell's times.
func (s *searchResults) mean(c cell) time.Duration {
	var times []time.Duration
	for _, t := range s.within(c) {
		times = append(times, t.took)
	}
	return geometricMean(times)
}

func (s *searchResults) speedUp(c cell) float64 {
	return ratio(s.mean(c.on(baselineName)), s.mean(c))
}

// indexed counts our statements in the cell, and those whose plan names the index.
func (s *searchResults) indexed(c cell) (indexed, total int) {
	for _, t := range s.within(c.on(oursName)) {
		total++
		if t.indexed {
			indexed++
		}
	}
	return indexed, total
}

// cost sums an engine's indexes over one corpus, or over all if corpus is empty.
func (s *searchResults) cost(engine, corpus string) (sum indexCost, found bool) {
	for _, c := range s.indexes {
		if c.engine == engine && covers(corpus, c.corpus) {
			sum.size += c.size
			sum.build += c.build
			found = true
		}
	}
	return sum, found
}

package biscuit

import "context"

// A rule has no one list that bounds it, so it is tried on a few spans.
const (
	trialSpans = 3
	trialSpan  = 2048
	// Scoring a text is slow, so few are verified, and no more once this many rows pass.
	trialChecks = 8
)

// trial is what a rule lets through in spans that are spread over an index.
type trial struct {
	rows, candidateRows int
	bytes               int // of the spans' text
	candidateBytes      int
	// tried and passed count the rows of the few candidates that were verified.
	tried, passed int
}

func (ix *Index) tryRule(p *Pattern, verify bool) (t trial) {
	s := newSearcher(context.Background(), ix, p)
	defer s.release()
	for i, next := 0, 0; i < trialSpans && next < ix.values(); i++ {
		from := max(next, ix.values()/trialSpans*i)
		s.block = &ix.blocks[from/blockSize]
		s.span = span{from - s.block.first, min(from-s.block.first+trialSpan, s.block.size)}
		next = s.block.first + s.span.to
		t.add(s, verify)
	}
	return t
}

func (t *trial) add(s *searcher, verify bool) {
	ix, b := s.ix, s.block
	if b.table == nil {
		s.dense = true
		s.bits.load(list{values: b.size}, s.span)
	} else {
		s.siftRule()
	}
	from, to := b.first+s.span.from, b.first+s.span.to
	start, end := ix.extent(from, to)
	candidates := s.asArray()
	t.rows += ix.rowsOfValues(from, to)
	t.candidateRows += ix.weigh(b, candidates)
	t.bytes += end - start
	t.candidateBytes += (end - start) / (to - from) * len(candidates)
	if verify && t.passed < trialChecks/2 {
		picked := s.pick(thin(candidates, trialChecks))
		t.tried += ix.weigh(b, picked)
		t.passed += ix.weigh(b, s.verifyRule(picked))
	}
}

// thin keeps at most n values, evenly spread.
func thin(values []uint16, n int) []uint16 {
	n = min(n, len(values))
	for i := range n {
		values[i] = values[i*len(values)/n]
	}
	return values[:n]
}

// rowsOfValues returns how many rows have the values from <= v < to.
func (ix *Index) rowsOfValues(from, to int) int {
	if ix.codes == nil {
		return to - from
	}
	return int(ix.starts[to] - ix.starts[from])
}

func (ix *Index) estimateRule(p *Pattern) int {
	if like := p.rule.wildcards(); like != nil {
		return ix.Estimate(like)
	}
	t := ix.tryRule(p, true)
	matches := float64(t.candidateRows) * (float64(t.passed) + 0.5) / (float64(t.tried) + 0.5)
	return int(float64(ix.Len()) * min(1, (matches+0.25)/(float64(t.rows)+0.25)))
}

func (ix *Index) estimateRuleBytes(p *Pattern) int {
	if like := p.rule.wildcards(); like != nil {
		return ix.EstimateBytes(like)
	}
	t := ix.tryRule(p, false)
	start, end := ix.extent(0, ix.values())
	return int(float64(end-start) * float64(t.candidateBytes) / float64(max(1, t.bytes)))
}

package biscuit

import "context"

const (
	samples = 24
	// A sample stops once its values have this much text, of which it reads only
	// the marked chunks.
	sampleBytes = 128 << 10
)

// Estimate guesses the number of rows that match, in a few microseconds. It
// bounds each block by its shortest list, and scales that by a sample.
func (ix *Index) Estimate(p *Pattern) int {
	if p.negated {
		return max(0, ix.Len()-ix.Estimate(p.Not()))
	}
	if p.rule != nil {
		return ix.estimateRule(p)
	}
	s := newSearcher(context.Background(), ix, p)
	defer s.release()
	total, most := 0, 0
	var fullest *block
	for i := range ix.blocks {
		b := &ix.blocks[i]
		bound := s.bound(b)
		if total += bound; bound > most {
			most, fullest = bound, b
		}
	}
	if total == 0 || fullest.table == nil || p.plan.exact && len(p.plan.keys) == 1 {
		return total
	}
	return int(float64(total) * min(1, (s.sample(fullest)+0.5)/float64(most)))
}

func (s *searcher) bound(b *block) int {
	if b.table == nil {
		return s.boundUnlisted(b)
	}
	rows := s.ix.Len()
	for _, k := range s.pattern.plan.keys {
		rows = min(rows, b.list(k).rows)
	}
	return rows
}

// boundUnlisted tests a small block's values, and takes those to match that are
// past what a sample may read.
func (s *searcher) boundUnlisted(b *block) (rows int) {
	for v := b.first; v < b.first+b.size; v++ {
		if start, end := s.ix.extent(b.first, v+1); end-start > sampleBytes || s.accepts(v) {
			rows += s.ix.rowCount(v)
		}
	}
	return rows
}

// sample estimates a block's matching rows from a few of its candidates.
func (s *searcher) sample(b *block) float64 {
	s.block, s.span = b, b.all()
	if s.intersect(s.lookUp()) && s.pattern.plan.exact && s.ix.codes == nil {
		return float64(s.count())
	}
	candidates := s.asArray()
	picked := s.pick(candidates)
	rows := s.ix.weigh(b, candidates)
	tried := s.ix.weigh(b, picked)
	passed := s.ix.weigh(b, s.verify(picked))
	return float64(rows) * (float64(passed) + 0.5) / (float64(tried) + 0.5)
}

// pick returns candidates that are evenly spread, less those too long to try.
func (s *searcher) pick(candidates []uint16) []uint16 {
	picked, n, room := s.doubtful[:0], min(samples, len(candidates)), sampleBytes
	for i := range n {
		v := candidates[i*len(candidates)/n]
		if start, end := s.ix.extent(s.block.first+int(v), s.block.first+int(v)+1); end-start <= room {
			picked = append(picked, v)
			room -= end - start
		}
	}
	return picked
}

// EstimateBytes guesses how many bytes of text a search of all rows reads. That
// is none where the index's lists decide, and at most TextSize. It reads no text
// itself.
func (ix *Index) EstimateBytes(p *Pattern) int {
	if p.rule != nil {
		return ix.estimateRuleBytes(p)
	}
	s := newSearcher(context.Background(), ix, p)
	defer s.release()
	bytes := 0
	for i := range ix.blocks {
		s.block = &ix.blocks[i]
		bytes += s.bytesToVerify(s.valuesToVerify())
	}
	return min(bytes, ix.textSize)
}

func (s *searcher) valuesToVerify() int {
	b, pl := s.block, &s.pattern.plan
	if b.table == nil {
		return b.size
	}
	lists := s.lookUp()
	switch {
	case len(lists) == 0:
		return 0
	case pl.exact:
		return min(lists[0].values, b.list(pl.doubtful).values)
	}
	return lists[0].values
}

// bytesToVerify takes a part's slices to be independent, and each value to have
// one chunk that matches.
func (s *searcher) bytesToVerify(values int) int {
	b := s.block
	start, end := s.ix.extent(b.first, b.first+b.size)
	whole := float64(end-start) * float64(values) / float64(b.size)
	perValue := float64(values) * chunkSize
	switch {
	case len(s.pattern.middle()) == 0:
		return int(min(whole, perValue))
	case !s.usesSignatures():
		return int(whole)
	}
	s.long.prepare(s.ix, b, s.pattern)
	share := 1.0
	for _, slice := range s.long.slicesOf(1) {
		share *= b.signatures.density(slice)
	}
	return int(min(whole, whole*share+perValue))
}

package biscuit

// A sweep pays where at least one value in sweepShare is a candidate. Values of
// more than sweepLength bytes on average are as quick to verify one by one.
const (
	sweepShare  = 4
	sweepLength = 256
)

// skipper is a textMatcher that can pass over text that has no match.
type skipper interface {
	// Skip returns an offset, from the given one, such that every match from there
	// has a byte at or after it.
	Skip(text []byte, from int) int
}

// sweep drops candidates that cannot match. The values of a block lie end to end,
// so where the lists have ruled out little, one pass over all their text is
// quicker than starting anew in each.
func (s *searcher) sweep(values []uint16, m skipper) []uint16 {
	if len(values) == 0 {
		return values
	}
	ix, base := s.ix, s.block.first
	from, to := base+int(values[0]), base+int(values[len(values)-1])+1
	start, end := ix.extent(from, to)
	if len(values)*sweepShare < to-from || end-start > sweepLength*(to-from) {
		return values
	}
	s.work += (end - start) / bytesPerCost
	kept, reached := values[:0], -1
	for _, v := range values {
		valueStart, valueEnd := ix.extent(base+int(v), base+int(v)+1)
		if reached < valueStart {
			reached = m.Skip(ix.text[:end], valueStart)
		}
		if reached < valueEnd || valueStart == valueEnd {
			kept = append(kept, v)
		}
	}
	return kept
}

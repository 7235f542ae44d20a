package aggregate

import (
	"encoding/binary"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// accumulator is one aggregate of each of a task's groups.
type accumulator interface {
	// add takes a batch, which may be empty, and its argument's codes.
	add(b batch, codes []uint32, s *scratch)
	// flush adds what it has to the merged totals. The task's group g is merged[g] there.
	flush(into *totals, merged []uint32) error
}

// newAccumulator is for a task that has at most so many groups.
func (t *task) newAccumulator(a Aggregate, argument method.Values, groups uint64) accumulator {
	stored, _ := argument.(method.StoredValues)
	switch a.Function {
	case CountRows:
		return &counter{}
	case Count:
		return &counter{skipsNull: stored.Numbers().HasNull}
	case CountDistinct:
		pairs := min(groups, uint64(t.segment.Len)) * uint64(argument.Codes())
		return &distinct{argument: argument, collation: a.Collation, pairs: newNumbering(pairs, t.rows)}
	case Min, Max:
		return &extreme{argument: stored, Aggregate: a}
	}
	if numbers := stored.Numbers(); numbers.Types == nil {
		return &codeSummer{Numbers: numbers, codes: stored.Codes()}
	}
	return &summer{argument: stored}
}

// grown returns states with zeros added, up to size.
func grown[T any](states []T, size int) []T { return append(states, make([]T, size-len(states))...) }

// isValue is 0 for NULL's code and otherwise 1, without a branch.
func isValue(code uint32) uint32 { return min(code, 1) }

// counter is count().
type counter struct {
	skipsNull bool
	counts    []int64
}

func (c *counter) add(b batch, codes []uint32, _ *scratch) {
	counts := grown(c.counts, b.size)
	c.counts = counts
	switch {
	case c.skipsNull:
		for i, code := range codes {
			counts[b.groups[i]] += int64(isValue(code))
		}
	case b.ungrouped:
		counts[0] += int64(len(b.groups))
	default:
		for _, group := range b.groups {
			counts[group]++
		}
	}
}

func (c *counter) flush(into *totals, merged []uint32) error {
	for group, count := range c.counts {
		into.groups[merged[group]].count += count
	}
	return nil
}

// distinct is count(DISTINCT). It lists the pairs of a group and a code.
type distinct struct {
	argument  method.Values
	collation value.Collation
	pairs     numbering
}

func (d *distinct) add(b batch, codes []uint32, s *scratch) {
	radix := uint64(d.argument.Codes())
	if b.ungrouped {
		radix = 0
	}
	slots := s.slots[:len(codes)]
	for i, code := range codes {
		slots[i] = uint64(b.groups[i])*radix + uint64(code)
	}
	d.pairs.number(b.Batch, slots, codes) // Nothing needs the numbers, or the codes again.
}

func (d *distinct) flush(into *totals, merged []uint32) error {
	radix := uint64(d.argument.Codes())
	var key []byte
	for _, pair := range d.pairs.slots {
		group, v := merged[pair/radix], d.argument.Value(uint32(pair%radix))
		if v.Type == value.Null {
			continue
		}
		key = d.collation.AppendKey(binary.BigEndian.AppendUint32(key[:0], group), v)
		before := into.seen.Values.Len()
		into.seen.Add(key)
		into.groups[group].count += int64(into.seen.Values.Len() - before)
	}
	return nil
}

// extreme is min() or max(). It keeps the highest rank, which is 0 only for NULL.
type extreme struct {
	Aggregate
	argument method.StoredValues
	ranks    []uint32
}

// rank is its own inverse.
func (e *extreme) rank(code uint32) uint32 {
	if e.Function == Min {
		return -code
	}
	return code
}

func (e *extreme) add(b batch, codes []uint32, _ *scratch) {
	ranks, sign := grown(e.ranks, b.size), e.rank(1)
	e.ranks = ranks
	for i, code := range codes {
		ranks[b.groups[i]] = max(ranks[b.groups[i]], code*sign)
	}
}

func (e *extreme) flush(into *totals, merged []uint32) error {
	for group, rank := range e.ranks {
		if code := e.rank(rank); code != 0 {
			into.groups[merged[group]].offer(e.Aggregate, e.argument.Value(code), e.hasTwin(code))
		}
	}
	return nil
}

// hasTwin reports whether another code has an equal value. It would be a neighbour.
func (e *extreme) hasTwin(code uint32) bool {
	equals := func(other uint32) bool {
		return e.Collation.Compare(e.argument.Value(code), e.argument.Value(other)) == 0
	}
	return equals(code-1) || int(code)+1 < e.argument.Codes() && equals(code+1)
}

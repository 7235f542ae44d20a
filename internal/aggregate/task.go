package aggregate

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/biscuitsql/biscuitsql/internal/method"
)

// task aggregates some batches of one segment.
type task struct {
	query    *Query
	segment  *Segment
	masks    func() masks
	from, to int // batches
	rows     int // about how many it has

	groups       numbering
	accumulators []accumulator
	err          error
}

// masks has a segment's bitmaps as words.
type masks struct {
	rows    []uint64
	filters [][]uint64 // nil for an aggregate that has none
}

func (s *Segment) masks() masks {
	m := masks{rows: method.Words(s.Rows, s.Len), filters: make([][]uint64, len(s.Inputs))}
	for i, input := range s.Inputs {
		if input.Filter != nil {
			m.filters[i] = method.Words(input.Filter, s.Len)
		}
	}
	return m
}

// newTasks cuts a segment into tasks of about share rows.
func newTasks(q *Query, segment *Segment, share int) (tasks []*task) {
	rows := int(segment.Rows.GetCardinality())
	if rows == 0 {
		return nil
	}
	if counted := countWhole(q, segment); counted != nil {
		return []*task{counted}
	}
	from, to := int(segment.Rows.Minimum())/batchRows, int(segment.Rows.Maximum())/batchRows+1
	count, shared := (rows+share-1)/share, sync.OnceValue(segment.masks)
	step := (to - from + count - 1) / count
	for ; from < to; from += step {
		tasks = append(tasks, &task{query: q, segment: segment, masks: shared, from: from, to: min(from+step, to), rows: rows / count})
	}
	return tasks
}

// countWhole returns a finished task if a query only counts rows, and that needs no
// look at each.
func countWhole(q *Query, segment *Segment) *task {
	if slices.ContainsFunc(q.Aggregates, func(a Aggregate) bool { return a.Function != CountRows }) {
		return nil
	}
	t := &task{query: q, segment: segment}
	if len(q.Keys) == 0 {
		t.groups.add(0, segment.Rows.Minimum())
		for _, input := range segment.Inputs {
			rows := segment.Rows
			if input.Filter != nil {
				rows = input.Filter
			}
			t.accumulators = append(t.accumulators, &counter{counts: []int64{int64(rows.GetCardinality())}})
		}
		return t
	}
	column, canCount := segment.Keys[0].(method.GroupCounter)
	if !canCount || len(q.Keys) > 1 || slices.ContainsFunc(segment.Inputs, func(in Input) bool { return in.Filter != nil }) {
		return nil
	}
	sizes := &counter{}
	t.accumulators = slices.Repeat([]accumulator{sizes}, len(q.Aggregates))
	counted := column.CountGroups(segment.Rows, func(code, first uint32, count int) {
		t.groups.add(uint64(code), first)
		sizes.counts = append(sizes.counts, int64(count))
	})
	if !counted {
		return nil
	}
	return t
}

func (t *task) run() {
	if t.from == t.to {
		return // It is from countWhole.
	}
	slots, ok := t.slotLimit()
	if !ok {
		t.err = errManyGroups
		return
	}
	t.groups = newNumbering(slots, t.rows)
	for i, a := range t.query.Aggregates {
		t.accumulators = append(t.accumulators, t.newAccumulator(a, t.segment.Inputs[i].Values, slots))
	}
	s, _ := scratches.Get().(*scratch)
	defer scratches.Put(s)
	m := t.masks()
	for i := t.from; i < t.to && len(t.groups.slots) <= t.query.MaxGroups; i++ {
		rows := method.Batch{First: uint32(i * batchRows), Offsets: s.offsetsOf(m.rows[i*batchWords:][:batchWords])}
		if len(rows.Offsets) > 0 {
			t.accumulate(t.group(rows, s), m, s)
		}
	}
}

// slotLimit returns how many combinations the keys' codes have, if 64 bits can number them.
func (t *task) slotLimit() (limit uint64, ok bool) {
	limit = 1
	for _, key := range t.segment.Keys {
		overflow, product := bits.Mul64(limit, uint64(key.Codes()))
		if overflow != 0 {
			return 0, false
		}
		limit = product
	}
	return limit, true
}

// group finds the group of each row.
func (t *task) group(rows method.Batch, s *scratch) batch {
	count := len(rows.Offsets)
	if len(t.segment.Keys) == 0 {
		for len(t.groups.slots) < lanes {
			t.groups.add(0, rows.First+uint32(rows.Offsets[0]))
		}
		return batch{Batch: rows, groups: s.byTurns[:count], size: lanes, ungrouped: true}
	}
	slots := s.slots[:count]
	clear(slots)
	for _, key := range t.segment.Keys {
		radix := uint64(key.Codes())
		for i, code := range key.Read(rows, &s.codes)[:count] {
			slots[i] = slots[i]*radix + uint64(code)
		}
	}
	t.groups.number(rows, slots, s.groups[:])
	return batch{Batch: rows, groups: s.groups[:count], size: len(t.groups.slots)}
}

func (t *task) accumulate(all batch, m masks, s *scratch) {
	for i, input := range t.segment.Inputs {
		b := all
		if filter := m.filters[i]; filter != nil {
			b = s.filtered(all, filter[all.First/64:][:batchWords])
		}
		var codes []uint32
		if input.Values != nil && len(b.Offsets) > 0 {
			codes = input.Values.Read(b.Batch, &s.codes)
		}
		t.accumulators[i].add(b, codes, s)
	}
}

func (t *task) distinctValues() (count int) {
	for _, a := range t.accumulators {
		if d, ok := a.(*distinct); ok {
			count += len(d.pairs.slots)
		}
	}
	return count
}

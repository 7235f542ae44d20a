package aggregate

import (
	"bytes"
	"context"
	"encoding/binary"
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/dictionary"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// merger joins the tasks' groups by the sort keys of their values.
type merger struct {
	query  *Query
	keys   dictionary.Dictionary
	rowids []int64
	totals []totals // of each aggregate
	// spellings has the keys as they are stored, if the query has min() or max(). A group
	// then shows the keys of the row that has that value, and not of its first row.
	spellings *dictionary.Dictionary
}

// totals is one aggregate of every group.
type totals struct {
	groups []total
	// seen has the pairs of a group and a value that count(DISTINCT) has counted.
	seen dictionary.Dictionary
}

// total is one aggregate of one group. The counts use sum's.
type total struct {
	sum
	best value.Value
	// hasTwin says that some row may have a value that equals best and is not the same.
	hasTwin bool
}

func newMerger(q *Query) *merger {
	m := &merger{query: q, totals: make([]totals, len(q.Aggregates))}
	if slices.ContainsFunc(q.Aggregates, func(a Aggregate) bool { return a.Function.IsExtreme() }) {
		m.spellings = &dictionary.Dictionary{}
	}
	return m
}

func (m *merger) add(ctx context.Context, t *task) error {
	merged := m.join(t)
	switch {
	case len(m.rowids) > m.query.MaxGroups:
		return errManyGroups
	case m.spellings != nil && m.spellings.Values.Len() > len(m.rowids):
		return errKeySpellings
	}
	for i, a := range t.accumulators {
		m.totals[i].groups = grown(m.totals[i].groups, len(m.rowids))
		if err := a.flush(&m.totals[i], merged); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// join returns the merged group of each of a task's.
func (m *merger) join(t *task) []uint32 {
	m.keys.Codes = m.keys.Codes[:0]
	var key []byte
	values := make([]value.Value, len(t.segment.Keys))
	for group, slot := range t.groups.slots {
		t.segment.decode(slot, values)
		key = m.appendKey(key[:0], values)
		m.keys.Add(key)
		if m.spellings != nil {
			key = appendStored(key[:0], values)
			m.spellings.Add(key)
		}
		merged, rowid := int(m.keys.Codes[group]), t.segment.Rowid(t.groups.firsts[group])
		if merged == len(m.rowids) {
			m.rowids = append(m.rowids, rowid)
		}
		m.rowids[merged] = min(m.rowids[merged], rowid)
	}
	return m.keys.Codes
}

// appendKey follows each value's sort key by where it starts, so that no two lists of
// values have the same bytes.
func (m *merger) appendKey(key []byte, values []value.Value) []byte {
	for i, v := range values {
		start := len(key)
		key = binary.BigEndian.AppendUint32(m.query.Keys[i].AppendKey(key, v), uint32(start))
	}
	return key
}

func appendStored(key []byte, values []value.Value) []byte {
	for _, v := range values {
		key = value.Append(key, v)
	}
	return key
}

// decode sets the value of each key in a slot.
func (s *Segment) decode(slot uint64, values []value.Value) {
	for i, column := range slices.Backward(s.Keys) {
		radix := uint64(column.Codes())
		values[i] = column.Value(uint32(slot % radix))
		slot /= radix
	}
}

func (m *merger) result() (*Result, error) {
	r := &Result{Rowids: m.rowids, width: len(m.totals)}
	r.values = make([]value.Value, (len(m.rowids)+1)*r.width)
	for i, a := range m.query.Aggregates {
		for group, t := range grown(m.totals[i].groups, len(m.rowids)+1) {
			v, err := t.result(a.Function)
			if err != nil {
				return nil, err
			}
			r.values[group*r.width+i] = v
		}
	}
	return r, nil
}

func (t *total) result(function Function) (value.Value, error) {
	switch function {
	case Sum, Total, Avg:
		return t.value(function)
	case Min, Max:
		if t.hasTwin {
			return t.best, errSpellings // SQLite gives the one that it meets first.
		}
		return t.best, nil
	}
	return value.Int(t.count), nil
}

// offer takes a task's least or greatest value.
func (t *total) offer(a Aggregate, v value.Value, hasTwin bool) {
	order := a.Collation.Compare(v, t.best)
	if a.Function == Min {
		order = -order
	}
	switch {
	case t.best.Type == value.Null || order > 0:
		t.best, t.hasTwin = v, hasTwin
	case order == 0:
		isSame := v.Type == t.best.Type && v.Int == t.best.Int && bytes.Equal(v.Bytes, t.best.Bytes)
		t.hasTwin = t.hasTwin || hasTwin || !isSame
	}
}

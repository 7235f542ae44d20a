package rowset

import (
	"context"
	"math"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/heap"
)

// A lazy reader searches this many slots first, and then ever more, so that
// LIMIT stops early and the whole search still takes only a few rounds.
const (
	firstWindow      = 512
	firstWindowBytes = 64 << 10 // Long values make the first window smaller.
	// Until it has a page of rows, it goes as far as it expects to need for one.
	pageOfRows                            = 28
	leastGrowth, windowGrowth, mostGrowth = 2, 4, 8
)

func (s *Set) firstWindow() int { return min(firstWindow, 1+firstWindowBytes/max(1, s.rowBytes)) }

// windowEnd returns the slot up to which a stream searches next.
func (s *Set) windowEnd(of *stream) int {
	growth := windowGrowth
	if of.found < pageOfRows && s.firstWindow() == firstWindow {
		growth = min(max(pageOfRows/max(1, of.found), leastGrowth), mostGrowth)
	}
	return max(s.firstWindow(), of.searched*growth)
}

// Ordered lists the rowids in order. If lazy, it searches only as far as it is
// read, and the set may be listed only once.
func (s *Set) Ordered(ctx context.Context, descending, lazy bool) heap.RowReader {
	r := &merger{ctx: ctx, set: s, descending: descending, lazy: lazy && !descending, streams: make([]stream, len(s.parts))}
	for i := range r.streams {
		r.streams[i].part = i
	}
	return r
}

// merger merges the parts, whose rowids may interleave.
type merger struct {
	ctx              context.Context
	set              *Set
	descending, lazy bool
	streams          []stream
}

type stream struct {
	part     int
	searched int // how many slots
	found    int // how many of those are in the set
	forward  roaring.ManyIntIterable
	backward roaring.IntIterable
	slots    []uint32 // taken from the iterator, and not yet listed
	buffer   []uint32
}

// rank is a slot's rowid, complemented when descending so that the least is next.
func (m *merger) rank(s *stream, slot uint32) int64 {
	if m.descending {
		return ^m.set.parts[s.part].Rowid(slot)
	}
	return m.set.parts[s.part].Rowid(slot)
}

// bound returns a rank that nothing still to come from s is below.
func (m *merger) bound(s *stream) int64 {
	switch {
	case len(s.slots) > 0:
		return m.rank(s, s.slots[0])
	case m.descending:
		return m.rank(s, uint32(m.set.parts[s.part].Len()-1))
	}
	return m.rank(s, uint32(s.searched))
}

// least returns the stream to take from, and the rank up to which it may be.
func (m *merger) least() (least int, upTo int64) {
	first := m.bound(&m.streams[0])
	upTo = math.MaxInt64
	for i := 1; i < len(m.streams); i++ {
		bound := m.bound(&m.streams[i])
		if upTo = min(upTo, max(first, bound)); bound < first {
			least, first = i, bound
		}
	}
	return least, upTo
}

func (m *merger) Read(ids, _ []int64) (n int, err error) {
	for n < len(ids) && len(m.streams) > 0 {
		i, upTo := m.least()
		s := &m.streams[i]
		if len(s.slots) == 0 {
			if n > 0 && m.lazy {
				break // What there is may be all that is wanted.
			}
			if err := m.search(s); err != nil {
				return 0, err
			}
		} else {
			n += m.take(s, ids[n:], upTo)
		}
		if len(s.slots) == 0 && !s.refill() && s.searched == m.set.parts[s.part].Len() {
			m.streams = append(m.streams[:i], m.streams[i+1:]...)
		}
	}
	return n, nil
}

func (m *merger) take(s *stream, ids []int64, upTo int64) (n int) {
	part := m.set.parts[s.part]
	for ; n < min(len(ids), len(s.slots)) && m.rank(s, s.slots[n]) <= upTo; n++ {
		ids[n] = part.Rowid(s.slots[n])
	}
	s.slots = s.slots[n:]
	return n
}

func (m *merger) search(s *stream) (err error) {
	var rows *roaring.Bitmap
	from, to := s.searched, m.set.parts[s.part].Len()
	if m.lazy {
		to = min(to, m.set.windowEnd(s))
		rows, err = m.set.searches[s.part].Range(m.ctx, from, to)
	} else {
		rows, err = m.set.all(m.ctx, s.part)
	}
	if s.searched = to; err != nil || rows.IsEmpty() {
		return err
	}
	found := int(rows.GetCardinality())
	s.found += found
	if size := min(max(found, pageOfRows), 256); size > len(s.buffer) {
		s.buffer = make([]uint32, size)
	}
	if m.descending {
		s.backward = rows.ReverseIterator()
	} else {
		s.forward = rows.ManyIterator()
	}
	return nil
}

func (s *stream) refill() bool {
	if s.forward != nil {
		s.slots = s.buffer[:s.forward.NextMany(s.buffer)]
	} else if s.backward != nil {
		for s.slots = s.buffer[:0]; len(s.slots) < len(s.buffer) && s.backward.HasNext(); {
			s.slots = append(s.slots, s.backward.Next())
		}
	}
	return len(s.slots) > 0
}

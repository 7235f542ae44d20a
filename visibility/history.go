package visibility

import (
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/biscuitsql/biscuitsql/heap"
)

// history is the last rows of the log that led to a version. It tells which rows
// to read again for a reader who has not seen them, or never will.
type history struct {
	first   int64 // the sequence number of changes[0]
	changes []heap.Change
	// used is how much of the array under changes is in use. Versions share the
	// array, and the one that ends there may append in place.
	used *atomic.Int64
}

func newHistory(at heap.Position) history {
	return history{at.Seq, []heap.Change{{Token: at.Token}}, new(atomic.Int64)}
}

func (h history) last() heap.Position {
	return heap.Position{Seq: h.first + int64(len(h.changes)) - 1, Token: h.changes[len(h.changes)-1].Token}
}

func (h history) includes(p heap.Position) bool {
	i := p.Seq - h.first
	return i >= 0 && i < int64(len(h.changes)) && h.changes[i].Token == p.Token
}

func (h history) after(seq int64) []heap.Change { return h.changes[seq-h.first+1:] }

// branch returns the history up to seq and then more, of which it keeps at
// least the last keep changes.
func (h history) branch(seq int64, more []heap.Change, keep int) history {
	shared := h.changes[:seq-h.first+1]
	end := len(shared) + len(more)
	if end <= cap(shared) && h.used.CompareAndSwap(int64(len(shared)), int64(end)) {
		return history{h.first, append(shared, more...), h.used}
	}
	skip := max(0, end-keep)
	changes := slices.Grow([]heap.Change(nil), 2*(end-skip))
	changes = append(changes, shared[min(skip, len(shared)):]...)
	changes = append(changes, more[max(0, skip-len(shared)):]...)
	next := history{h.first + int64(skip), changes, new(atomic.Int64)}
	next.used.Store(int64(len(changes)))
	return next
}

func (h history) memory() int { return cap(h.changes) * int(unsafe.Sizeof(heap.Change{})) }

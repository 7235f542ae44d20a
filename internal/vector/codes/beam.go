package codes

import "math"

// Hit is a node with its score, packed so that a nearer hit is a lower number. The
// lowest bit is a mark for whoever holds it.
type Hit uint64

const signBit = 1 << 31

// NewHit returns an unmarked hit.
func NewHit(node uint32, score float32) Hit {
	bits := math.Float32bits(score)
	bits ^= uint32(int32(bits)>>31) | signBit
	return Hit(bits)<<32 | Hit(node<<1)
}

// Node returns the hit's node.
func (h Hit) Node() uint32 { return uint32(h) >> 1 }

// Score returns the hit's score.
func (h Hit) Score() float32 {
	bits := uint32(h >> 32)
	return math.Float32frombits(bits ^ (uint32(int32(^bits)>>31) | signBit))
}

// IsMarked reports whether the hit came from Marked.
func (h Hit) IsMarked() bool { return h&1 != 0 }

// Marked returns the hit with its mark set.
func (h Hit) Marked() Hit { return h | 1 }

// Beam keeps the nearest of the hits that it is offered.
type Beam struct {
	// Hits are in order, the nearest first.
	Hits  []Hit
	width int
	worst Hit // of a full beam
}

// Reset empties the beam, and has it keep up to width hits.
func (b *Beam) Reset(width int) { b.Hits, b.width, b.worst = b.Hits[:0], width, math.MaxUint64 }

// Admits reports whether a hit is near enough for Insert.
func (b *Beam) Admits(h Hit) bool { return h < b.worst }

// Insert adds a hit that the beam admits, and returns its place.
func (b *Beam) Insert(h Hit) int {
	at := b.place(h)
	if len(b.Hits) < b.width {
		b.Hits = append(b.Hits, 0)
	}
	copy(b.Hits[at+1:], b.Hits[at:])
	b.Hits[at] = h
	if len(b.Hits) == b.width {
		b.worst = b.Hits[b.width-1]
	}
	return at
}

// place is a binary search without a branch, which would be mispredicted half the time.
func (b *Beam) place(h Hit) int {
	hits, at := b.Hits, 0
	for n := len(hits); n > 0; n /= 2 {
		at += (n - n/2) & -isBelow(hits[at+n/2], h)
	}
	return at
}

func isBelow(a, b Hit) int {
	if a < b {
		return 1
	}
	return 0
}

// BatchSize is how many nodes are best scored at a time.
const BatchSize = 64

// Offer scores nodes and keeps those that the beam admits.
func (b *Beam) Offer(q *Query, t *Table, nodes []uint32) {
	for i, score := range q.Scores(t, nodes) {
		if h := NewHit(nodes[i], score); b.Admits(h) {
			b.Insert(h)
		}
	}
}

// OfferRange is Offer for the nodes from <= node < to.
func (b *Beam) OfferRange(q *Query, t *Table, from, to uint32) {
	var batch [BatchSize]uint32
	for ; from < to; from += BatchSize {
		nodes := batch[:min(BatchSize, to-from)]
		for i := range nodes {
			nodes[i] = from + uint32(i)
		}
		b.Offer(q, t, nodes)
	}
}

// Scratch is the memory that one goroutine reuses from search to search.
type Scratch struct {
	Query Query
	Beam  Beam
	Nodes []uint32
	// Seen has a bit for each node.
	Seen []uint64
}

package nearest

import (
	"math"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/vector/codes"
)

// shortlist gathers the rows that may be among the k nearest. Once k rows are known
// to lie within some limit, a row that is known to lie beyond it is not.
type shortlist struct {
	k       int
	limit   float64
	highs   maxHeap // the k lowest upper bounds
	rows    []candidate
	segment int // of the rows that are added

	savedHighs []float64
	savedRows  int
}

type candidate struct {
	low          float64
	segment, row uint32
}

func (l *shortlist) reset(k int) {
	l.k, l.limit, l.highs, l.rows = k, math.Inf(1), l.highs[:0], l.rows[:0]
}

func (l *shortlist) isFull() bool { return len(l.highs) == l.k }

func (l *shortlist) add(row uint32, bounds codes.Bounds) {
	l.rows = append(l.rows, candidate{bounds.Low, uint32(l.segment), row})
	switch {
	case !l.isFull():
		l.highs.push(bounds.High)
	case bounds.High < l.limit:
		l.highs.replaceTop(bounds.High)
	}
	l.setLimit()
}

func (l *shortlist) setLimit() {
	l.limit = math.Inf(1)
	if l.isFull() {
		l.limit = l.highs[0]
	}
}

// save marks the state to which restore returns.
func (l *shortlist) save() {
	l.savedHighs, l.savedRows = append(l.savedHighs[:0], l.highs...), len(l.rows)
}

func (l *shortlist) restore() {
	l.highs, l.rows = append(l.highs[:0], l.savedHighs...), l.rows[:l.savedRows]
	l.setLimit()
}

// pick adds the rows to their segments' bitmaps.
func (l *shortlist) pick(bySegment []*roaring.Bitmap) {
	for _, c := range l.rows {
		if c.low <= l.limit {
			bySegment[c.segment].Add(c.row)
		}
	}
}

// maxHeap has its greatest number first. Package container/heap would allocate for each.
type maxHeap []float64

func (h *maxHeap) push(x float64) {
	*h = append(*h, x)
	heap, i := *h, len(*h)-1
	for ; i > 0 && heap[(i-1)/2] < x; i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i] = x
}

func (h *maxHeap) replaceTop(x float64) {
	heap, i := *h, 0
	for child := 1; child < len(heap); child = 2*i + 1 {
		if child+1 < len(heap) && heap[child+1] > heap[child] {
			child++
		}
		if heap[child] <= x {
			break
		}
		heap[i], i = heap[child], child
	}
	heap[i] = x
}

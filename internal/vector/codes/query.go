package codes

import (
	"math"
	"slices"
	"unsafe"

	"github.com/biscuitsql/biscuitsql/internal/vector"
)

// Query is a vector that is ready to be compared with records of its length. It
// holds scratch memory, so it serves one goroutine. The zero value can be set.
type Query struct {
	header
	metric Metric
	dims   int
	codes  []int16 // with zeros up to a whole lane
	total  float64 // the sum of the elements that it stands for

	products []int32
	scores   []float32
}

// Set makes q the given finite vector. It reports false for one that has no
// distance under the metric.
func (q *Query) Set(v vector.Vector, metric Metric) bool {
	h, ok := quantize(q.resize(v.Len()), v, metric, queryLimit)
	q.setHeader(h, metric)
	return ok
}

// SetNode makes q the vector that a record stands for.
func (q *Query) SetNode(t *Table, node uint32, metric Metric) {
	if q.dims != t.dims {
		q.resize(t.dims)
	}
	widen(q.codes, asCodes(t.Record(node)))
	clear(q.codes[t.dims:])
	q.setHeader(*t.header(node), metric)
}

func (q *Query) resize(dims int) []int16 {
	q.dims, q.codes = dims, slices.Grow(q.codes[:0], roundUp(dims))[:roundUp(dims)]
	clear(q.codes[dims:])
	return q.codes[:dims]
}

func (q *Query) setHeader(h header, metric Metric) {
	q.header, q.metric = h, metric
	q.total = float64(h.offset)*float64(q.dims) + float64(h.scale)*float64(h.sum)
}

// Dims returns the number of dimensions.
func (q *Query) Dims() int { return q.dims }

// Scores returns a number for each node that is lower for a nearer one: the squared
// distance, or minus the inner product. It is valid until the next call. The nodes
// must be the table's, since the kernels check no bounds.
func (q *Query) Scores(t *Table, nodes []uint32) []float32 {
	if len(nodes) == 0 {
		return nil
	}
	if len(q.products) < len(nodes) {
		q.products, q.scores = make([]int32, 2*len(nodes)), make([]float32, 2*len(nodes))
	}
	products, scores := q.products[:len(nodes)], q.scores[:len(nodes)]
	dots(products, q.codes, t.data, t.stride, nodes)
	// This is dot, with what does not change taken out of the loop.
	weight, own, theirs := 2.0, q.square, 1.0
	if q.metric == InnerProduct {
		weight, own, theirs = 1, 0, 0
	}
	scale, offset, total := weight*float64(q.scale), weight*float64(q.offset), weight*q.total
	headers, stride := unsafe.Pointer(t.header(0)), t.stride
	for i, node := range nodes {
		h := (*header)(unsafe.Add(headers, int(node)*stride))
		dot := float64(h.scale)*(scale*float64(products[i])+offset*float64(h.sum)) + float64(h.offset)*total
		scores[i] = float32(own + theirs*h.square - dot)
	}
	return scores
}

// dot returns the inner product of what the query and a record stand for.
func (q *Query) dot(h *header, product int32) float64 {
	return float64(h.scale)*(float64(q.scale)*float64(product)+float64(q.offset)*float64(h.sum)) + float64(h.offset)*q.total
}

// Bounds is a range for the true distance, or for minus the true inner product.
type Bounds struct{ Low, High float64 }

// Certain returns bounds that always hold for node i of the last call of Scores.
func (q *Query) Certain(t *Table, nodes []uint32, i int) Bounds {
	return q.bounds(t.header(nodes[i]), q.products[i], 1)
}

// deviations is how many standard deviations of the error Likely allows for.
const deviations = 3

// Likely is like Certain, but takes the error of rounding to point in no particular
// direction. Its bounds are the tighter the more dimensions there are.
func (q *Query) Likely(t *Table, nodes []uint32, i int) Bounds {
	return q.bounds(t.header(nodes[i]), q.products[i], deviations/math.Sqrt(float64(q.dims)))
}

// bounds allows for the given share of the worst error.
func (q *Query) bounds(h *header, product int32, share float64) Bounds {
	dot := q.dot(h, product)
	distance := math.Sqrt(max(0, q.square+h.square-2*dot))
	residual, own := float64(h.residual), float64(q.residual)
	// Where the error is much of the distance, it may well be all that tells rows apart.
	share = min(1, share+2*(residual+own)/distance)
	if q.metric != InnerProduct {
		doubt := share * (residual + own)
		return Bounds{distance - doubt, distance + doubt}
	}
	doubt := share * q.productError(distance, residual, h.square)
	return Bounds{-dot - doubt, -dot + doubt}
}

// productError bounds the error of an inner product. A record's error is at right
// angles to it, so only the query's distance from the record multiplies that.
func (q *Query) productError(distance, residual, square float64) float64 {
	length := math.Sqrt(square)
	return distance*residual + float64(q.residual)*(length+residual) + rounding*square
}

// Cutoff returns a score above which a node of the table is certainly past limit.
func (q *Query) Cutoff(t *Table, limit float64) float32 {
	if q.metric == InnerProduct {
		return float32(limit + q.productError(math.Sqrt(q.square)+math.Sqrt(t.maxSquare), t.maxResidual, t.maxSquare))
	}
	reach := limit + t.maxResidual + float64(q.residual)
	return float32(reach * reach)
}

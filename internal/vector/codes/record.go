// Package codes compresses vectors to eight bits a dimension, and estimates
// distances from the codes, with bounds on the error.
//
// A record stands for the vector offset + scale·code, and knows how far that lies
// from the true one. It depends on no other vector, so it needs no training and is
// copied unchanged when segments merge. Its size is a multiple of 16 bytes:
//
//	int8     a code for each dimension, then zeros
//	float64  the squared length of the vector that it stands for
//	float32  offset, scale, residual
//	int32    the sum of the codes
//
// So 100 dimensions take 128 bytes, which is two cache lines.
package codes

import (
	"math"
	"unsafe"

	"github.com/biscuitsql/biscuitsql/internal/vector"
)

// Metric is a measure of distance.
type Metric uint8

// The metrics. Cosine is L2 between vectors that are scaled to length one.
const (
	L2 Metric = iota
	Cosine
	InnerProduct
)

// header ends a record.
type header struct {
	square        float64
	offset, scale float32
	// residual is at least the distance to the true vector.
	residual float32
	sum      int32
}

const (
	headerSize = int(unsafe.Sizeof(header{}))
	// lane is the number of codes that a kernel takes at a time.
	lane = 16

	recordLimit = math.MaxInt8
	// A query is finer than a record, so it adds little to the error. This is the
	// most for which an inner product of 8,192 dimensions fits in an int32.
	queryLimit = 2047

	// rounding covers, as a share of a vector's length, what arithmetic loses.
	rounding = 2e-7
)

// RecordSize returns the bytes in a record of so many dimensions.
func RecordSize(dims int) int { return roundUp(dims + headerSize) }

func roundUp(n int) int { return (n + lane - 1) &^ (lane - 1) }

// AppendRecord appends the record of a finite vector. It reports false for one
// that has no distance under the metric.
func AppendRecord(dst []byte, v vector.Vector, metric Metric) ([]byte, bool) {
	start := len(dst)
	dst = append(dst, make([]byte, RecordSize(v.Len()))...)
	h, ok := quantize(asCodes(dst[start:][:v.Len()]), v, metric, recordLimit)
	copy(dst[len(dst)-headerSize:], unsafe.Slice((*byte)(unsafe.Pointer(&h)), headerSize))
	return dst, ok
}

func asCodes(b []byte) []int8 {
	return unsafe.Slice((*int8)(unsafe.Pointer(unsafe.SliceData(b))), len(b))
}

// quantize spreads v's elements over the codes from -limit-1 to limit. Products are
// converted explicitly, which forbids fused multiply-adds: a record must be the same
// on every processor.
func quantize[T int8 | int16](codes []T, v vector.Vector, metric Metric, limit float64) (header, bool) {
	low, high, square := extent(v)
	unit := 1.0
	if metric == Cosine {
		if square == 0 {
			return header{}, false
		}
		unit = 1 / math.Sqrt(square)
	}
	step, perStep := (high-low)/(2*limit+1), 0.0
	if step > 0 {
		perStep = 1 / step
	}
	offset := low + float64(step*(limit+1))
	var along, own float64
	for i := range codes {
		x := v.At(i)
		code := int32(float64((x-low)*perStep)+0.5) - int32(limit) - 1
		coded := offset + float64(step*float64(code))
		codes[i], along, own = T(code), along+float64(x*coded), own+float64(coded*coded)
	}
	// This stretch puts the error at right angles to the coded vector, on which the
	// bounds for an inner product rest.
	stretch := unit
	if own > 0 {
		stretch *= along / own
	}
	h := header{offset: narrow(offset * stretch), scale: narrow(step * stretch)}
	measure(&h, codes, v, unit)
	return h, true
}

func narrow(x float64) float32 { return float32(max(-math.MaxFloat32, min(x, math.MaxFloat32))) }

func extent(v vector.Vector) (low, high, square float64) {
	low, high = v.At(0), v.At(0)
	for i := range v.Len() {
		x := v.At(i)
		square += x * x
		if x < low {
			low = x
		} else if x > high {
			high = x
		}
	}
	return low, high, square
}

// measure completes a header by comparing what it stands for with v times unit.
func measure[T int8 | int16](h *header, codes []T, v vector.Vector, unit float64) {
	var square, missed float64
	var sum int32
	offset, scale := float64(h.offset), float64(h.scale)
	for i, code := range codes {
		coded := offset + float64(scale*float64(code))
		miss := float64(v.At(i)*unit) - coded
		square, missed, sum = square+float64(coded*coded), missed+float64(miss*miss), sum+int32(code)
	}
	residual := math.Sqrt(missed) + float64(rounding*math.Sqrt(square))
	h.square, h.sum, h.residual = square, sum, math.Nextafter32(narrow(residual), math.MaxFloat32)
}

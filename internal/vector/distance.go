package vector

import (
	"cmp"
	"fmt"
	"math"
)

// The sums are of float64, which no finite float32s overflow, so a sum that is not
// finite reveals a bad element at no cost. Each has two halves that the processor
// adds side by side. A product of two float32s is exact, and any other is converted
// explicitly, so that a fused multiply-add gives no other result on arm64.

// LengthError is the error for a distance between vectors of two lengths.
func LengthError(a, b int) error {
	return fmt.Errorf("vectors of different lengths have no distance: %d and %d dimensions", min(a, b), max(a, b))
}

// L2 returns the Euclidean distance.
func L2(a, b Vector) (float64, error) {
	if len(a) != len(b) {
		return 0, mismatch(a, b)
	}
	var even, odd float64
	x, y := a, b
	for ; len(x) >= 2*elementSize && len(y) >= 2*elementSize; x, y = x[2*elementSize:], y[2*elementSize:] {
		d0, d1 := x.At(0)-y.At(0), x.At(1)-y.At(1)
		even, odd = even+float64(d0*d0), odd+float64(d1*d1)
	}
	if len(x) > 0 {
		d := x.At(0) - y.At(0)
		even += float64(d * d)
	}
	return math.Sqrt(even + odd), explain(even+odd, a, b)
}

// Dot returns the inner product.
func Dot(a, b Vector) (float64, error) {
	if len(a) != len(b) {
		return 0, mismatch(a, b)
	}
	var even, odd float64
	x, y := a, b
	for ; len(x) >= 2*elementSize && len(y) >= 2*elementSize; x, y = x[2*elementSize:], y[2*elementSize:] {
		even, odd = even+x.At(0)*y.At(0), odd+x.At(1)*y.At(1)
	}
	if len(x) > 0 {
		even += x.At(0) * y.At(0)
	}
	return even + odd, explain(even+odd, a, b)
}

// Cosine returns one less the cosine of the angle, or infinity if either vector is zero.
func Cosine(a, b Vector) (float64, error) {
	if len(a) != len(b) {
		return 0, mismatch(a, b)
	}
	var ab, aa, bb float64
	for x, y := a, b; len(x) >= elementSize && len(y) >= elementSize; x, y = x[elementSize:], y[elementSize:] {
		p, q := x.At(0), y.At(0)
		ab, aa, bb = ab+p*q, aa+p*p, bb+q*q
	}
	if err := explain(aa+bb, a, b); err != nil || aa == 0 || bb == 0 {
		return math.Inf(1), err
	}
	return 1 - max(-1, min(ab/math.Sqrt(aa*bb), 1)), nil
}

// mismatch puts a bad element before a wrong length, so that a vector has one fault
// whatever it is compared with.
func mismatch(a, b Vector) error {
	return cmp.Or(a.CheckFinite(), b.CheckFinite(), LengthError(a.Len(), b.Len()))
}

func explain(sum float64, a, b Vector) error {
	if math.IsNaN(sum) || math.IsInf(sum, 0) {
		return cmp.Or(a.CheckFinite(), b.CheckFinite())
	}
	return nil
}

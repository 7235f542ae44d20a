package aggregate

import (
	"bytes"
	"math"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// sum is the state of sum(), total() and avg().
type sum struct {
	count    int64 // of values that are not NULL
	integers int64
	reals    compensated
	hasReal  bool
	// These are the sums of the values without their signs. No order of adding them
	// can pass through a larger number.
	integerBound, realBound float64
}

// compensated is a sum of reals that carries its rounding errors, as SQLite's does.
type compensated struct{ rounded, lost float64 }

// add is Knuth's TwoSum.
func (c *compensated) add(x float64) {
	rounded := c.rounded + x
	taken := rounded - c.rounded
	c.lost += (c.rounded - (rounded - taken)) + (x - taken)
	c.rounded = rounded
}

func (s *sum) merge(other sum) {
	s.count += other.count
	s.integers += other.integers
	s.reals.add(other.reals.rounded)
	s.reals.lost += other.reals.lost
	s.hasReal = s.hasReal || other.hasReal
	s.integerBound += other.integerBound
	s.realBound += other.realBound
}

// These leave room for the rounding of the bounds themselves.
const (
	safeIntegers = 0.999 * math.MaxInt64
	safeReals    = 0.999 * math.MaxFloat64
)

func (s *sum) value(function Function) (value.Value, error) {
	switch {
	case s.integerBound > safeIntegers || s.realBound > safeReals:
		return value.Value{}, errOverflow
	case function == Total:
		return value.Float(s.float()), nil
	case s.count == 0:
		return value.Value{}, nil
	case function == Avg:
		return value.Float(s.float() / float64(s.count)), nil
	case s.hasReal:
		return value.Float(s.float()), nil
	}
	return value.Int(s.integers), nil
}

func (s *sum) float() float64 {
	if !s.hasReal {
		return float64(s.integers)
	}
	// Each of the two parts fits in a real.
	all, low := s.reals, s.integers%(1<<32)
	all.add(float64(s.integers - low))
	all.add(float64(low))
	return all.rounded + all.lost
}

// codeSummer sums integers that have no dictionary, by summing their codes.
type codeSummer struct {
	method.Numbers
	codes int
	sums  []codeSum
}

type codeSum struct{ count, codes uint64 }

func (c *codeSummer) add(b batch, codes []uint32, _ *scratch) {
	sums := grown(c.sums, b.size)
	c.sums = sums
	if b.ungrouped {
		sums[0].codes += sumOf(codes)
		sums[0].count += c.countOf(codes)
		return
	}
	groups := b.groups[:len(codes)]
	for i, code := range codes {
		s := &sums[groups[i]]
		s.codes += uint64(code)
		s.count += uint64(isValue(code))
	}
}

func sumOf(codes []uint32) (total uint64) {
	for ; len(codes) >= 8; codes = codes[8:] {
		// A code is an int32, so two fit in 32 bits.
		total += uint64(codes[0]+codes[1]) + uint64(codes[2]+codes[3]) + uint64(codes[4]+codes[5]) + uint64(codes[6]+codes[7])
	}
	for _, code := range codes {
		total += uint64(code)
	}
	return total
}

func (c *codeSummer) countOf(codes []uint32) (values uint64) {
	if !c.HasNull {
		return uint64(len(codes))
	}
	for _, code := range codes {
		values += uint64(isValue(code))
	}
	return values
}

func (c *codeSummer) flush(into *totals, merged []uint32) error {
	largest := math.Abs(float64(c.Base)) + float64(c.codes)
	for group, s := range c.sums {
		count := int64(s.count)
		into.groups[merged[group]].merge(sum{
			count: count, integers: count*c.Base + int64(s.codes) - count, integerBound: largest * float64(count),
		})
	}
	return nil
}

// summer sums the values of a dictionary.
type summer struct {
	argument method.StoredValues
	sums     []sum
	err      error
}

func (d *summer) add(b batch, codes []uint32, _ *scratch) {
	sums, numbers := grown(d.sums, b.size), d.argument.Numbers()
	d.sums = sums
	for i, code := range codes {
		if code == 0 {
			continue
		}
		s := &sums[b.groups[i]]
		s.count++
		switch numbers.Types[code-1] {
		case value.Real:
			x := math.Float64frombits(uint64(numbers.Bits[code-1]))
			s.reals.add(x)
			s.realBound += math.Abs(x)
			s.hasReal = true
		case value.Integer:
			n := numbers.Bits[code-1]
			s.integers += n
			s.integerBound += math.Abs(float64(n))
		default:
			s.hasReal = true
			d.checkIsZero(code)
		}
	}
}

// checkIsZero is for a string. With no digit it counts as 0.0. Only SQLite knows just
// how it would round any other.
func (d *summer) checkIsZero(code uint32) {
	if d.err == nil && bytes.ContainsAny(d.argument.Value(code).Bytes, "0123456789") {
		d.err = errNumericText
	}
}

func (d *summer) flush(into *totals, merged []uint32) error {
	for group, s := range d.sums {
		into.groups[merged[group]].merge(s)
	}
	return d.err
}

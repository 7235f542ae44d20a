// Package vector reads and writes vectors, and measures the exact distances between
// them. The packages below it find near ones: codes compresses vectors, and hnsw and
// ivf index the codes.
package vector

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strconv"
)

// MaxDimensions is the length of the longest vector.
const MaxDimensions = 8192

const elementSize = 4

// Vector is little-endian float32s, which is also how SQLite stores it.
type Vector []byte

// Of returns the vector with the given elements.
func Of(elements []float32) Vector {
	v := make(Vector, elementSize*len(elements))
	for i, x := range elements {
		binary.LittleEndian.PutUint32(v[elementSize*i:], math.Float32bits(x))
	}
	return v
}

// Len returns the number of dimensions.
func (v Vector) Len() int { return len(v) / elementSize }

// At returns element i.
func (v Vector) At(i int) float64 {
	return float64(math.Float32frombits(binary.LittleEndian.Uint32(v[elementSize*i:])))
}

// IsZero reports whether every element is zero.
func (v Vector) IsZero() bool {
	for i := range v.Len() {
		if v.At(i) != 0 {
			return false
		}
	}
	return true
}

// Elements returns a copy of the elements.
func (v Vector) Elements() []float32 {
	elements := make([]float32, v.Len())
	for i := range elements {
		elements[i] = float32(v.At(i))
	}
	return elements
}

var (
	errEmpty    = errors.New("a vector must have at least 1 dimension")
	errTooLong  = fmt.Errorf("a vector cannot have more than %d dimensions", MaxDimensions)
	errBrackets = errors.New("a vector's text must be numbers in square brackets, such as [1,2.5]")
)

// FromBlob returns a blob as a vector. It leaves the elements to CheckFinite.
func FromBlob(blob []byte) (Vector, error) {
	switch {
	case len(blob) == 0:
		return nil, errEmpty
	case len(blob)%elementSize != 0:
		return nil, fmt.Errorf("a vector's blob must have 4 bytes for each dimension, and this one has %d bytes", len(blob))
	case len(blob) > elementSize*MaxDimensions:
		return nil, errTooLong
	}
	return blob, nil
}

// CheckFinite reports the first element that is NaN or infinite.
func (v Vector) CheckFinite() error {
	for i := range v.Len() {
		if err := checkElement(v.At(i), i); err != nil {
			return err
		}
	}
	return nil
}

func checkElement(x float64, i int) error {
	switch {
	case x-x == 0: //nolint:staticcheck,gocritic // It is NaN unless x is finite.
		return nil
	case math.IsNaN(x):
		return fmt.Errorf("a vector cannot hold NaN, as element %d does", i+1)
	}
	return fmt.Errorf("a vector cannot hold infinity, as element %d does", i+1)
}

const blanks = " \t\r\n"

// Parse reads text such as [1, 2.5] into the memory of scratch. The elements are finite.
func Parse(scratch Vector, text []byte) (Vector, error) {
	text, opens := bytes.CutPrefix(bytes.Trim(text, blanks), []byte("["))
	text, closes := bytes.CutSuffix(text, []byte("]"))
	if !opens || !closes {
		return nil, errBrackets
	}
	if len(bytes.Trim(text, blanks)) == 0 {
		return nil, errEmpty
	}
	v := scratch[:0]
	for field := range bytes.SplitSeq(text, []byte(",")) {
		if v.Len() == MaxDimensions {
			return nil, errTooLong
		}
		x, err := parseElement(bytes.Trim(field, blanks), v.Len())
		if err != nil {
			return nil, err
		}
		v = binary.LittleEndian.AppendUint32(v, math.Float32bits(x))
	}
	return v, nil
}

func parseElement(field []byte, i int) (float32, error) {
	x, err := strconv.ParseFloat(string(field), 32)
	switch {
	case errors.Is(err, strconv.ErrRange):
		return 0, fmt.Errorf("element %d of a vector, %.30s, is out of range for a float32", i+1, field)
	case err != nil:
		return 0, fmt.Errorf("element %d of a vector, %.30q, is not a number", i+1, field)
	}
	return float32(x), checkElement(x, i)
}

// Text returns the shortest text from which Parse gives the same vector. It is also JSON.
func (v Vector) Text() []byte {
	text := []byte{'['}
	for i := range v.Len() {
		if i > 0 {
			text = append(text, ',')
		}
		text = strconv.AppendFloat(text, v.At(i), 'g', -1, 32)
	}
	return append(text, ']')
}

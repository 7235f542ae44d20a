package columnstore

import (
	"io"
	"math"
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
	"github.com/biscuitsql/biscuitsql/internal/domain"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// column is stored as its domain and then its codes.
type column struct {
	collation value.Collation
	domain.Domain
	codes
	// sample has the codes of some rows, sorted, for estimates.
	sample  []uint32
	hasNull bool
}

var _ method.StoredValues = (*column)(nil)

// A sample has one row in sampleStride, within these bounds.
const (
	sampleStride = 64
	leastSample  = 32
	mostSample   = 1024
)

func newColumn(collation value.Collation, d domain.Domain, rows codes) *column {
	c := &column{collation: collation, Domain: d, codes: rows, hasNull: slices.Contains(rows.least, 0)}
	c.sample = make([]uint32, min(c.rows, max(leastSample, min(c.rows/sampleStride, mostSample))))
	for i := range c.sample {
		// Multiples of the golden ratio spread evenly, and fall in with no period of the data.
		_, fraction := math.Modf(float64(i) * math.Phi)
		c.sample[i] = c.Code(uint32(fraction * float64(c.rows)))
	}
	slices.Sort(c.sample)
	return c
}

// Load implements method.Indexer.
func (x indexer) Load(data []byte) (method.Column, error) {
	var d domain.Domain
	var rows codes
	r := arrays.NewReader(data)
	d.Load(r)
	rows.read(r)
	r.Require(arrays.Below(rows.most, d.Codes()))
	if err := r.Close(); err != nil {
		return nil, err
	}
	return newColumn(x.Collation, d, rows), nil
}

func (c *column) WriteTo(to io.Writer) (int64, error) {
	w := &arrays.Writer{To: to}
	c.Store(w)
	c.write(w)
	return w.Written, w.Err
}

func (c *column) Len() int  { return c.rows }
func (c *column) Size() int { return c.Domain.Size() + c.size() + arrays.Size(c.sample) }

func (c *column) Entry(row uint32) []byte {
	const header = 11 // a type, and a number or a length
	v := c.Value(c.Code(row))
	return encode(make([]byte, 0, header+len(v.Bytes)), v)
}

func (c *column) Check() string {
	switch {
	case !c.Ascends(c.collation):
		return "the dictionary is out of order"
	case !c.areWellFormed():
		return "a block has other bounds than its rows"
	}
	return ""
}

// Numbers implements method.StoredValues.
func (c *column) Numbers() method.Numbers {
	base, types, bits := c.Domain.Numbers()
	return method.Numbers{Base: base, Types: types, Bits: bits, HasNull: c.hasNull}
}

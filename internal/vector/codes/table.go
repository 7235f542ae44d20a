package codes

import (
	"math"
	"unsafe"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
	"github.com/biscuitsql/biscuitsql/internal/vector"
)

// None stands where there is no node.
const None = math.MaxUint32

// Table is records of one size. Their numbers are called nodes.
type Table struct {
	dims, stride, count int
	data                []byte
	// The most that any record has, which lets a scan reject most by their scores alone.
	maxResidual, maxSquare float64
}

// NewTable returns an empty table with room for so many records.
func NewTable(dims, capacity int) *Table {
	stride := RecordSize(dims)
	return &Table{dims: dims, stride: stride, data: arrays.Make[byte](stride * capacity)[:0]}
}

// Add appends a copy of a record, and returns its node.
func (t *Table) Add(record []byte) uint32 {
	t.data = append(t.data, record[:t.stride]...)
	return t.admit()
}

// admit counts the next record of the data.
func (t *Table) admit() uint32 {
	node := uint32(t.count)
	t.count++
	h := t.header(node)
	t.maxResidual, t.maxSquare = max(t.maxResidual, float64(h.residual)), max(t.maxSquare, h.square)
	return node
}

// Dims returns the number of dimensions.
func (t *Table) Dims() int { return t.dims }

// Len returns the number of records.
func (t *Table) Len() int { return t.count }

// Size returns the bytes of the records.
func (t *Table) Size() int { return len(t.data) }

// Record returns a node's record, which the caller must not change.
func (t *Table) Record(node uint32) []byte { return t.data[int(node)*t.stride:][:t.stride] }

func (t *Table) header(node uint32) *header {
	return (*header)(unsafe.Pointer(&t.data[(int(node)+1)*t.stride-headerSize]))
}

// AddTo adds the vector that a node stands for to sum.
func (t *Table) AddTo(sum []float64, node uint32) {
	h := t.header(node)
	offset, scale := float64(h.offset), float64(h.scale)
	for i, code := range asCodes(t.Record(node))[:len(sum)] {
		sum[i] += offset + scale*float64(code)
	}
}

// Reordered returns a table whose node i is order[i] of this one, and the inverse of order.
func (t *Table) Reordered(order []uint32) (_ *Table, nodeOf []uint32) {
	reordered := NewTable(t.dims, len(order))
	nodeOf = make([]uint32, t.count)
	for _, old := range order {
		nodeOf[old] = reordered.Add(t.Record(old))
	}
	return reordered, nodeOf
}

// ScanCost guesses the nanoseconds that scoring one record takes in a long batch.
// Only its ratio to the cost of a structure's search matters.
func (t *Table) ScanCost() int { return 3 + t.stride/24 }

// Write writes the number of dimensions and the records.
func (t *Table) Write(w *arrays.Writer) {
	arrays.Put(w, []uint32{uint32(t.dims)})
	arrays.Put(w, t.data)
}

// ReadTable reads in place what Write wrote. After an error the table is empty.
func ReadTable(r *arrays.Reader) *Table {
	head, data := arrays.Get[uint32](r), arrays.Get[byte](r)
	if !r.Require(len(head) == 1 && head[0] <= vector.MaxDimensions && len(data)%RecordSize(int(head[0])) == 0) {
		return NewTable(0, 0)
	}
	t := NewTable(int(head[0]), 0)
	t.data = data
	for range len(data) / t.stride {
		t.admit()
	}
	return t
}

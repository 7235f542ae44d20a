package nearest

import (
	"io"
	"math"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/vector/codes"
)

// The places of rows that have no record.
const (
	nullPlace = math.MaxUint32 - iota
	zeroPlace // a zero vector, which has no cosine
	oddPlace  // a malformed value, or a vector of another length
)

// column is one segment's vectors. Those that its structure lacks are loose.
type column struct {
	structure structure // or nil
	efforts   efforts   // of the structure
	loose     *codes.Table
	// places has each row's node. The loose nodes are numbered after the structure's.
	places []uint32
	// odd has the entries of the rows at oddPlace, in their order.
	odd arrays.Strings

	// The rest follows from the above.

	looseRows, oddRows, distantRows *roaring.Bitmap
	// Rows with equal records share a node of the structure, where they would otherwise
	// crowd out all other links. firstRow has a node's first row, and nextRow a row's
	// next, or codes.None. nextRow is nil if no two rows share a node.
	firstRow, nextRow []uint32
	// vacant counts the structure's nodes whose rows have all been merged away.
	vacant int
}

func asColumn(c method.Column) *column {
	own, _ := c.(*column)
	return own
}

// indexed returns the number of nodes in the structure.
func (c *column) indexed() uint32 {
	if c.structure == nil {
		return 0
	}
	return uint32(c.structure.Points().Len())
}

func (c *column) isIndexed(place uint32) bool { return place < c.indexed() }

// place stores the next row's entry, outside the structure.
func (c *column) place(entry []byte) uint32 {
	dims := c.loose.Dims()
	switch {
	case len(entry) == 0:
		return nullPlace
	case dims == 0 || dimsOf(entry) != dims:
		c.odd.Add(entry)
		return oddPlace
	case len(entry) < dimsSize+codes.RecordSize(dims):
		return zeroPlace
	}
	return c.indexed() + c.loose.Add(entry[dimsSize:])
}

// seal derives what follows from the places.
func (c *column) seal() *column {
	c.looseRows, c.oddRows, c.distantRows = roaring.New(), roaring.New(), roaring.New()
	indexed := c.indexed()
	c.firstRow, c.vacant = slices.Repeat([]uint32{codes.None}, int(indexed)), int(indexed)
	for row, place := range c.places {
		switch {
		case place < indexed:
			c.addRow(place, uint32(row))
		case place < oddPlace:
			c.looseRows.Add(uint32(row))
		case place == oddPlace:
			c.oddRows.Add(uint32(row))
		default:
			c.distantRows.Add(uint32(row))
		}
	}
	return c
}

func (c *column) addRow(node, row uint32) {
	first := c.firstRow[node]
	c.firstRow[node] = row
	if first == codes.None {
		c.vacant--
		return
	}
	if c.nextRow == nil {
		c.nextRow = slices.Repeat([]uint32{codes.None}, len(c.places))
	}
	c.nextRow[row] = first
}

// rowAfter returns the next row of the same node, or codes.None.
func (c *column) rowAfter(row uint32) uint32 {
	if c.nextRow == nil {
		return codes.None
	}
	return c.nextRow[row]
}

func (c *column) Len() int { return len(c.places) }

func (c *column) Entry(row uint32) []byte { return c.appendEntry(nil, row) }

func (c *column) appendEntry(dst []byte, row uint32) []byte {
	switch place := c.places[row]; place {
	case nullPlace:
		return dst
	case zeroPlace:
		return appendDims(dst, c.loose.Dims())
	case oddPlace:
		return append(dst, c.oddEntry(row)...)
	default:
		return append(appendDims(dst, c.loose.Dims()), c.record(place)...)
	}
}

func (c *column) oddEntry(row uint32) []byte { return c.odd.At(int(c.oddRows.Rank(row)) - 1) }

func (c *column) record(node uint32) []byte {
	if c.isIndexed(node) {
		return c.structure.Points().Record(node)
	}
	return c.loose.Record(node - c.indexed())
}

// dimsAt returns the length of a row's vector, or zero if it has none.
func (c *column) dimsAt(row uint32) int {
	switch c.places[row] {
	case nullPlace:
		return 0
	case oddPlace:
		return dimsOf(c.oddEntry(row))
	}
	return c.loose.Dims()
}

func (c *column) Size() int {
	size := c.loose.Size() + c.odd.Size() + arrays.Size(c.places) + arrays.Size(c.firstRow) + arrays.Size(c.nextRow)
	size += int(c.looseRows.GetSizeInBytes() + c.oddRows.GetSizeInBytes() + c.distantRows.GetSizeInBytes())
	if c.structure != nil {
		size += c.structure.Size()
	}
	return size
}

func (c *column) Check() string {
	if c.structure == nil {
		return ""
	}
	return c.structure.Check()
}

// columnFormat starts a stored column, which is these arrays:
//
//	uint32  the format, and 1 if there is a structure
//	uint32  the places
//	        the loose records, as codes.Table writes them
//	        the odd entries, as arrays.Strings
//	uint32  the efforts, and then the structure, if there is one
const columnFormat = 1

func (c *column) WriteTo(to io.Writer) (int64, error) {
	w := &arrays.Writer{To: to}
	arrays.Put(w, []uint32{columnFormat, min(c.indexed(), 1)})
	arrays.Put(w, c.places)
	c.loose.Write(w)
	arrays.PutStrings(w, c.odd)
	if c.structure != nil {
		arrays.Put(w, c.efforts)
		c.structure.Write(w)
	}
	return w.Written, w.Err
}

// Load implements method.Indexer.
func (ix *indexer) Load(data []byte) (method.Column, error) {
	r := arrays.NewReader(data)
	head := arrays.Get[uint32](r)
	c := &column{places: arrays.Get[uint32](r), loose: codes.ReadTable(r), odd: arrays.GetStrings(r)}
	if r.Require(len(head) == 2 && head[0] == columnFormat) && head[1] != 0 {
		c.efforts, c.structure = arrays.Get[uint32](r), ix.kind.read(r)
		r.Require(c.efforts.isValid() && c.structure.Points().Dims() == c.loose.Dims() && c.loose.Dims() > 0)
	}
	nodes := c.indexed() + uint32(c.loose.Len())
	r.Require(!slices.ContainsFunc(c.places, func(place uint32) bool { return place >= nodes && place < oddPlace }))
	if err := r.Close(); err != nil {
		return nil, err
	}
	c.seal()
	if int(c.oddRows.GetCardinality()) != c.odd.Len() {
		return nil, arrays.ErrMalformed
	}
	return c, nil
}

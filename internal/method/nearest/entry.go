package nearest

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/internal/vector/codes"
)

// An entry is nil for NULL. Otherwise it starts with the number of dimensions in two
// bytes. Then comes the vector's record, or nothing for a zero vector under the cosine.
// A malformed value has no dimensions, and then the message of its error.
const dimsSize = 2

func dimsOf(entry []byte) int {
	if len(entry) < dimsSize {
		return 0
	}
	return int(binary.LittleEndian.Uint16(entry))
}

func appendDims(dst []byte, dims int) []byte {
	return binary.LittleEndian.AppendUint16(dst, uint16(dims))
}

// Select implements method.Indexer.
func (*indexer) Select(expr string) string { return expr }

// Entry implements method.Indexer.
func (ix *indexer) Entry(scratch []byte, values []value.Value) []byte {
	if values[0].Type == value.Null {
		return nil
	}
	v, err := finiteVector(values[0])
	if err != nil {
		return append(appendDims(scratch[:0], 0), err.Error()...)
	}
	entry, hasDistance := codes.AppendRecord(appendDims(scratch[:0], v.Len()), v, ix.metric)
	if !hasDistance {
		return entry[:dimsSize]
	}
	return entry
}

// NewBuilder implements method.Indexer.
func (*indexer) NewBuilder() method.Builder { return &builder{} }

// builder makes a column whose vectors are all loose.
type builder struct {
	entries arrays.Strings
	// lengths counts the vectors by their number of dimensions.
	lengths map[int]int
}

func (b *builder) Add(entry []byte) {
	b.entries.Add(entry)
	b.count(dimsOf(entry), 1)
}

func (b *builder) count(dims, vectors int) {
	if b.lengths == nil {
		b.lengths = map[int]int{}
	}
	if dims > 0 {
		b.lengths[dims] += vectors
	}
}

func (b *builder) Size() int { return b.entries.Size() }

// commonest returns the length of most vectors, or zero if there are none.
func (b *builder) commonest() (best int) {
	for dims, count := range b.lengths {
		if count > b.lengths[best] || count == b.lengths[best] && dims < best {
			best = dims
		}
	}
	return best
}

func (b *builder) Build(context.Context) (method.Column, error) {
	dims := b.commonest()
	c := &column{loose: codes.NewTable(dims, b.lengths[dims]), places: make([]uint32, b.entries.Len())}
	for row := range c.places {
		c.places[row] = c.place(b.entries.At(row))
	}
	return c.seal(), nil
}

// Merge keeps the structure that serves the most rows, whole. The other rows are loose
// beside it until Refine.
func (*indexer) Merge(ctx context.Context, sources []method.Column, rows []method.Origin) (method.Column, error) {
	var census builder
	indexed := make([]int, len(sources))
	for _, at := range rows {
		source := asColumn(sources[at.Source])
		census.count(source.dimsAt(at.Row), 1)
		if source.isIndexed(source.places[at.Row]) {
			indexed[at.Source]++
		}
	}
	dims := census.commonest()
	for i, source := range sources {
		if asColumn(source).loose.Dims() != dims {
			indexed[i] = 0
		}
	}
	most := slices.Max(indexed)
	largest := slices.Index(indexed, most)
	c := &column{loose: codes.NewTable(dims, census.lengths[dims]-most), places: make([]uint32, len(rows))}
	if most > 0 {
		c.structure, c.efforts = asColumn(sources[largest]).structure, asColumn(sources[largest]).efforts
	}
	var entry []byte
	for row, at := range rows {
		source := asColumn(sources[at.Source])
		c.places[row] = source.places[at.Row]
		if most == 0 || int(at.Source) != largest || !source.isIndexed(c.places[row]) {
			entry = source.appendEntry(entry[:0], at.Row)
			c.places[row] = c.place(entry)
		}
	}
	return c.seal(), ctx.Err()
}

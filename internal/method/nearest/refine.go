package nearest

import (
	"bytes"
	"context"
	"hash/maphash"
	"math/bits"
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/vector/codes"
)

// roughNodes is how many nodes are worth a build. Fewer are scanned in less time than
// any search of a structure takes.
const roughNodes = 1024

// IsRough implements method.Refiner.
func (*indexer) IsRough(rough method.Column) bool {
	c := asColumn(rough)
	return c.loose.Len()+c.vacant >= roughNodes
}

// Refine implements method.Refiner.
func (ix *indexer) Refine(ctx context.Context, rough method.Column, work method.Work) (method.Column, error) {
	old := asColumn(rough)
	dims, count := old.loose.Dims(), int(old.indexed())-old.vacant+old.loose.Len()
	const perRow = 8 * 4 // the tables that renumber rows and find equal ones
	if 2*count*codes.RecordSize(dims)+perRow*old.Len()+ix.kind.memory(count, dims) > work.Room {
		return nil, method.ErrNoRoom
	}
	from := newDistinct(old, count)
	work.Advance(old.Len() - from.points.Len())
	c := &column{loose: codes.NewTable(dims, 0), places: from.places, odd: old.odd.Trimmed()}
	if from.points.Len() == 0 {
		return c.seal(), nil
	}
	built, nodeOf, err := ix.kind.build(ctx, from, work.Advance)
	if err != nil {
		return nil, err
	}
	for row, point := range c.places {
		if point < oddPlace {
			c.places[row] = nodeOf[point]
		}
	}
	c.structure = built
	c.efforts, err = calibrate(ctx, built, ix.metric)
	if err != nil {
		return nil, err
	}
	return c.seal(), nil
}

// distinct is a column's records, each once, in the order of their rows.
type distinct struct {
	points *codes.Table
	// places has each row's point, or its place if it has no record.
	places []uint32
	// kept has the point of each node of old, or codes.None.
	old  structure
	kept []uint32

	seed  maphash.Seed
	slots []uint32 // a hash table of the points, with linear probing
}

func newDistinct(c *column, count int) *distinct {
	d := &distinct{
		points: codes.NewTable(c.loose.Dims(), count),
		places: slices.Clone(c.places),
		old:    c.structure,
		kept:   slices.Repeat([]uint32{codes.None}, int(c.indexed())),
		seed:   maphash.MakeSeed(),
		slots:  slices.Repeat([]uint32{codes.None}, 2<<bits.Len(uint(count))),
	}
	for row, place := range c.places {
		if place < oddPlace {
			d.places[row] = d.pointOf(c.record(place))
		}
		if c.isIndexed(place) {
			d.kept[place] = d.places[row]
		}
	}
	d.slots = nil
	return d
}

func (d *distinct) pointOf(record []byte) uint32 {
	for hash := maphash.Bytes(d.seed, record); ; hash++ {
		slot := &d.slots[hash&uint64(len(d.slots)-1)]
		if *slot == codes.None {
			*slot = d.points.Add(record)
		}
		if bytes.Equal(d.points.Record(*slot), record) {
			return *slot
		}
	}
}

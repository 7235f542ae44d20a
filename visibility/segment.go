package visibility

import (
	"bytes"
	"slices"
	"sync/atomic"

	"github.com/biscuitsql/biscuitsql/internal/method"
)

// Segment is some rows, each in a numbered slot, and columns that index them. It
// never changes: to gain or lose a column is to become another Segment with the
// same keys.
//
// Each column is right for the slots that are live in the version that has the
// segment. That goes for those that are only in the checkpoint too.
type Segment struct {
	*keys
	keysBlob *blob
	columns  []*column
	memory   int
}

// column is what one catalog.Column holds of one segment.
type column struct {
	id   int64 // of the catalog.Column
	blob *blob

	// The rest is set if it is loaded.
	indexer method.Indexer
	data    method.Column
	memory  int
	// refines is the id of the blob whose rough column this one replaces, or zero.
	refines int64
	state   atomic.Int32 // of its refining
}

func newSegment(keys *keys, keysBlob *blob, columns []*column) *Segment {
	s := &Segment{keys: keys, keysBlob: keysBlob, columns: columns, memory: keys.size()}
	for _, c := range columns {
		s.memory += c.memory
	}
	return s
}

// newColumn returns a column that has just been built.
func newColumn(id int64, indexer method.Indexer, data method.Column) *column {
	return loadedColumn(id, indexer, data, newBlob(data, data.Size()))
}

func loadedColumn(id int64, indexer method.Indexer, data method.Column, b *blob) *column {
	c := &column{id: id, blob: b, indexer: indexer, data: data, memory: data.Size()}
	if refiner, ok := indexer.(method.Refiner); ok && refiner.IsRough(data) {
		c.state.Store(rough)
	}
	return c
}

func (c *column) isLoaded() bool { return c != nil && c.data != nil }

// unloaded returns what finds the column in the checkpoint, if it is there.
func (c *column) unloaded() *column {
	if !c.isLoaded() {
		return c
	}
	return &column{id: c.id, blob: storedBlob(c.blob.extent())}
}

// holds reports whether the column is right for a slot whose row has this entry.
func (c *column) holds(slot uint32, entry []byte) bool {
	if verifier, ok := c.data.(method.Verifier); ok {
		return verifier.Holds(slot, entry)
	}
	held := c.data.Entry(slot)
	return bytes.Equal(held, entry) && (held == nil) == (entry == nil)
}

// column returns the column with that id, loaded or not, or nil.
func (s *Segment) column(id int64) *column {
	for _, c := range s.columns {
		if c.id == id {
			return c
		}
	}
	return nil
}

// with returns the segment with these columns, in place of any that have their ids.
func (s *Segment) with(added ...*column) *Segment {
	columns := slices.DeleteFunc(slices.Clone(s.columns), func(old *column) bool {
		return slices.ContainsFunc(added, func(c *column) bool { return c.id == old.id })
	})
	return newSegment(s.keys, s.keysBlob, append(columns, added...))
}

// mapColumns returns the segment with what change makes of each column, and without
// those of which it makes nil. If nothing changes, that is s itself.
func (s *Segment) mapColumns(change func(*column) *column) *Segment {
	columns := make([]*column, 0, 8)
	for _, c := range s.columns {
		if changed := change(c); changed != nil {
			columns = append(columns, changed)
		}
	}
	if slices.Equal(columns, s.columns) {
		return s
	}
	return newSegment(s.keys, s.keysBlob, slices.Clone(columns))
}

// lacks returns those of the columns that the segment has not loaded.
func (s *Segment) lacks(columns columnList) (lacking columnList) {
	for _, c := range columns {
		if !s.column(c.ID).isLoaded() {
			lacking = append(lacking, c)
		}
	}
	return lacking
}

// holds reports whether all of the segment is right for a slot, given its row's
// entries for some columns. Nothing vouches for a column that is not among those.
func (s *Segment) holds(slot uint32, columns columnList, row [][]byte) bool {
	if len(s.columns) != len(columns) {
		return false
	}
	for i, c := range columns {
		if !s.column(c.ID).holds(slot, row[i]) {
			return false
		}
	}
	return true
}

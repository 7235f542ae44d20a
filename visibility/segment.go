package visibility

import (
	"context"
	"errors"
	"math/rand/v2"
	"sync"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// A segment is built and merged whole, so these bound the time and the extra
// memory that either takes. Larger ones would find more repeated values.
const (
	maxSegmentRows  = 1 << 20
	maxSegmentInput = 72 << 20
	// An index takes up to about this many times the memory of its builder.
	buildExpansion = 4
)

// ErrOverLimit reports indexes that do not fit in _biscuit_memory_limit.
var ErrOverLimit = errors.New("over memory limit")

// Segment is an immutable index of some rows, each in a numbered slot.
type Segment struct {
	keys
	Columns []method.Column

	id     int64 // random; it names the segment in a checkpoint
	memory int
	// checksum gives the CRC of its stored form.
	checksum func() uint32
}

func newSegment(id int64, keys keys, columns []method.Column) *Segment {
	s := &Segment{id: id, keys: keys, Columns: columns, memory: keys.size()}
	for _, column := range columns {
		s.memory += column.Size()
	}
	s.checksum = sync.OnceValue(func() uint32 { return s.encode().checksum() })
	return s
}

// entries turns a row's values into what the columns keep of them.
type entries struct {
	columns []*catalog.Column
	scratch [][]byte
	row     [][]byte
}

func newEntries(columns []*catalog.Column) *entries {
	return &entries{columns, make([][]byte, len(columns)), make([][]byte, len(columns))}
}

func (e *entries) of(values []value.Value) [][]byte {
	for i, column := range e.columns {
		keys := values[:len(column.Keys)]
		values = values[len(keys):]
		if size := len(keys[0].Bytes) + 16; cap(e.scratch[i]) < min(size, 1024) {
			e.scratch[i] = make([]byte, 0, min(2*size, 1024))
		}
		e.row[i] = column.Indexer.Entry(e.scratch[i], keys)
	}
	return e.row
}

// writer makes segments of rows that arrive in the order of their rowids.
type writer struct {
	columns []*catalog.Column
	room    int // the memory that further segments may take
	parts   []Part

	keys     keys
	builders []method.Builder
}

func (w *writer) add(key heap.Key, row [][]byte) {
	if w.builders == nil {
		for _, column := range w.columns {
			w.builders = append(w.builders, column.Indexer.NewBuilder())
		}
	}
	w.keys.add(key)
	for i, builder := range w.builders {
		builder.Add(row[i])
	}
}

// full reports that it is time to seal. Near the limit segments get smaller, so
// that what a build holds stays within it too.
func (w *writer) full() bool {
	input := w.keys.encoded.Size()
	for _, builder := range w.builders {
		size := builder.Size()
		if input += size; size > maxSegmentInput {
			return true
		}
	}
	return w.keys.count == maxSegmentRows || input > max(w.room/(buildExpansion+2), 16<<10)
}

func (w *writer) seal(ctx context.Context) (err error) {
	if w.keys.count == 0 {
		return nil
	}
	columns := make([]method.Column, len(w.builders))
	for i, builder := range w.builders {
		if columns[i], err = builder.Build(ctx); err != nil {
			return err
		}
	}
	w.keys.seal()
	segment := newSegment(1+rand.Int64N(maxSegmentID), w.keys, columns)
	w.keys, w.builders = keys{}, nil
	if w.room -= segment.memory; w.room < 0 {
		return ErrOverLimit
	}
	if segment.memory > partSize {
		segment.checksum() // Or the write that stores it would have to.
	}
	w.parts = append(w.parts, Part{Segment: segment})
	return nil
}

// put is add, and seal when it is time.
func (w *writer) put(ctx context.Context, key heap.Key, row [][]byte) error {
	if w.add(key, row); w.full() {
		return w.seal(ctx)
	}
	return nil
}

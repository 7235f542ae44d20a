package visibility

import (
	"context"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/method"
)

// A segment is built and merged whole, so these bound the time and the extra
// memory that either takes. Larger ones would find more repeated values.
const (
	maxSegmentRows  = 1 << 20
	maxSegmentInput = 72 << 20
	// An index takes up to about this many times the memory of its builder.
	buildExpansion = 4
	// However little room there is, a segment may take this much input.
	minSegmentInput = 16 << 10
)

// ErrOverLimit reports an index that does not fit in _biscuit_memory_limit.
var ErrOverLimit = method.ErrNoRoom

// recipe says how to build a column.
type recipe struct {
	id         int64
	indexer    method.Indexer
	newBuilder func() method.Builder
}

func recipesOf(columns columnList) []recipe {
	recipes := make([]recipe, len(columns))
	for i, c := range columns {
		recipes[i] = recipe{c.ID, c.Indexer, c.Indexer.NewBuilder}
	}
	return recipes
}

// builders builds the columns of one segment.
type builders struct {
	recipes []recipe
	each    []method.Builder
}

func newBuilders(recipes []recipe) *builders {
	b := &builders{recipes, make([]method.Builder, len(recipes))}
	for i, recipe := range recipes {
		b.each[i] = recipe.newBuilder()
	}
	return b
}

func (b *builders) add(row [][]byte) {
	for i, builder := range b.each {
		builder.Add(row[i])
	}
}

// size returns the bytes that the largest builder holds, and that all do.
func (b *builders) size() (largest, total int) {
	for _, builder := range b.each {
		size := builder.Size()
		largest, total = max(largest, size), total+size
	}
	return largest, total
}

func (b *builders) build(ctx context.Context) ([]*column, error) {
	columns := make([]*column, len(b.each))
	for i, builder := range b.each {
		data, err := builder.Build(ctx)
		if err != nil {
			return nil, err
		}
		columns[i], b.each[i] = newColumn(b.recipes[i].id, b.recipes[i].indexer, data), nil
	}
	return columns, nil
}

// writer makes segments of rows that arrive in the order of their rowids.
type writer struct {
	recipes []recipe
	maxRows int
	room    int // the memory that further segments may take
	parts   []Part

	// These two are nil between segments.
	keys     *keys
	builders *builders
}

func newWriter(recipes []recipe, room int) *writer {
	return &writer{recipes: recipes, maxRows: maxSegmentRows, room: room}
}

func (w *writer) add(key heap.Key, row [][]byte) {
	if w.keys == nil {
		w.keys, w.builders = &keys{}, newBuilders(w.recipes)
	}
	w.keys.add(key)
	w.builders.add(row)
}

// pending returns the number of rows that are in no segment yet.
func (w *writer) pending() int {
	if w.keys == nil {
		return 0
	}
	return w.keys.count
}

// isFull reports that it is time to seal. Near the limit segments get smaller, so
// that what a build holds stays within it too.
func (w *writer) isFull() bool {
	if w.keys == nil {
		return false
	}
	largest, total := w.builders.size()
	affordable := max(w.room/(buildExpansion+2), minSegmentInput)
	return w.keys.count == w.maxRows || largest > maxSegmentInput || total+w.keys.encoded.Size() > affordable
}

func (w *writer) seal(ctx context.Context) error {
	if w.keys == nil {
		return nil
	}
	columns, err := w.builders.build(ctx)
	if err != nil {
		return err
	}
	w.keys.seal()
	segment := newSegment(w.keys, newBlob(w.keys, w.keys.size()), columns)
	w.keys, w.builders = nil, nil
	w.room -= segment.memory
	if w.room < 0 {
		return ErrOverLimit
	}
	w.parts = append(w.parts, Part{Segment: segment})
	return nil
}

// put is add, and seal when it is time.
func (w *writer) put(ctx context.Context, key heap.Key, row [][]byte) error {
	w.add(key, row)
	if w.isFull() {
		return w.seal(ctx)
	}
	return nil
}

package visibility

import (
	"context"
	"errors"
	"hash/crc32"
	"io"
	"math/rand/v2"
	"sync"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
)

// A blob is cut into parts of partSize bytes, which are numbered from id<<partBits.
const (
	partSize  = 1 << 20
	partBits  = 20
	maxBlobID = 1<<(63-partBits) - 1
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// extent is what a manifest says of a blob.
type extent struct {
	id, size int64
	checksum uint32
}

func (e extent) part(offset int64) int64 { return e.id<<partBits + offset/partSize }

// blob is the stored form of a segment's keys or of one of its columns. It never
// changes, so it is written once however many checkpoints it outlasts.
type blob struct {
	id        int64       // random
	content   io.WriterTo // nil unless it is in memory
	wasLoaded bool

	once     sync.Once
	measured extent
}

// newBlob returns the blob of something that has just been built, and takes so much memory.
func newBlob(content io.WriterTo, memory int) *blob {
	b := &blob{id: 1 + rand.Int64N(maxBlobID), content: content}
	if memory > partSize {
		b.extent() // Or the write that stores it would have to.
	}
	return b
}

// storedBlob returns a blob that is not in memory.
func storedBlob(e extent) *blob { return &blob{id: e.id, measured: e} }

func loadedBlob(e extent, content io.WriterTo) *blob {
	return &blob{id: e.id, measured: e, content: content, wasLoaded: true}
}

func (b *blob) extent() extent {
	b.once.Do(func() {
		if b.measured.id == 0 {
			hash := crc32.New(castagnoli)
			size, _ := b.content.WriteTo(hash) // A hash takes any bytes.
			b.measured = extent{b.id, size, hash.Sum32()}
		}
	})
	return b.measured
}

// partSet is the numbers of the parts that a store has.
type partSet map[int64]bool

func (s partSet) has(e extent) bool {
	for offset := int64(0); offset < e.size; offset += partSize {
		if !s[e.part(offset)] {
			return false
		}
	}
	return true
}

// canSupply reports whether a column is in memory or in the store.
func (s partSet) canSupply(c *column) bool { return c.isLoaded() || s.has(c.blob.extent()) }

// readBlob takes a step for each part.
func (r *Reader) readBlob(ctx context.Context, e extent) ([]byte, error) {
	data, checksum := arrays.Make[byte](int(e.size)), uint32(0)
	for offset := int64(0); offset < e.size; offset += partSize {
		part := data[offset:min(offset+partSize, e.size)]
		if err := r.step(ctx, func() error { return r.table.Feed.ReadPart(e.part(offset), part) }); err != nil {
			return nil, asBadCheckpoint(err)
		}
		checksum = crc32.Update(checksum, castagnoli, part)
	}
	if checksum != e.checksum {
		return nil, errBadCheckpoint
	}
	return data, nil
}

var errBudgetSpent = errors.New("the statement has done its share of housekeeping")

// writeBlob stores the parts of a blob that the store lacks. It needs the write lock.
func (r *Reader) writeBlob(ctx context.Context, b *blob, stored partSet, budget *Budget) error {
	if stored.has(b.extent()) {
		return nil
	}
	w := &partWriter{extent: b.extent(), stored: stored, store: func(part int64, data []byte) error {
		if budget.isSpent() || ctx.Err() != nil {
			return errBudgetSpent
		}
		budget.spend(int64(len(data)))
		return r.table.Feed.WritePart(part, data)
	}}
	_, err := b.content.WriteTo(w)
	return err
}

// partWriter cuts a blob's bytes into parts, and skips those that are stored.
type partWriter struct {
	extent
	stored partSet
	store  func(part int64, data []byte) error

	offset int64
	buffer []byte
}

func (w *partWriter) Write(data []byte) (int, error) {
	for rest := data; len(rest) > 0; {
		part, n := w.part(w.offset), min(len(rest), int(partSize-w.offset%partSize))
		if !w.stored[part] {
			w.buffer = append(w.buffer, rest[:n]...)
		}
		rest, w.offset = rest[n:], w.offset+int64(n)
		isWhole := w.offset%partSize == 0 || w.offset == w.size
		if isWhole && len(w.buffer) > 0 {
			if err := w.store(part, w.buffer); err != nil {
				return len(data) - len(rest), err
			}
			w.buffer = w.buffer[:0]
		}
	}
	return len(data), nil
}

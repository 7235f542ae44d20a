package heap

// #include "bridge.h"
import "C"

import (
	"slices"
	"sync"
	"unsafe"

	"github.com/biscuitsql/biscuitsql/internal/btree"
)

const (
	// The first run is about a page of results, since the rest may not be wanted.
	// What the longest one reads fits the processor's own cache.
	firstRehearsed, maxRehearsed = 24, 192
	// Rowids that are closer than this, on average or in all, share most of what their seeks read.
	minRehearsedGap, minRehearsedSpan = 8, 2048
	// A smaller file is soon in the processor's caches as a whole.
	minRehearsedFile = 4 << 20
)

// Rehearsed returns a reader of the same rowids, for a statement that seeks each
// of them in t. Where the file is mapped into memory (PRAGMA mmap_size), it has
// the processor load what those seeks will read: see package btree.
func (c *Conn) Rehearsed(t *Table, rowids RowReader) RowReader {
	return &rehearsedReader{RowReader: rowids, conn: c, table: t, limit: firstRehearsed}
}

type rehearsedReader struct {
	RowReader
	conn     *Conn
	table    *Table
	limit    int // on the next Read
	unmapped bool
	found    int // how many of the rows it has reached
}

// Read implements RowReader.
func (r *rehearsedReader) Read(ids, weights []int64) (int, error) {
	if r.unmapped {
		return r.RowReader.Read(ids, weights)
	}
	n, err := r.RowReader.Read(ids[:min(len(ids), r.limit)], weights)
	if err != nil || n < 2 {
		return n, err
	}
	span := uint64(max(ids[0], ids[n-1]) - min(ids[0], ids[n-1]))
	if span < uint64(max(n*minRehearsedGap, minRehearsedSpan)) {
		r.limit = min(2*r.limit, len(ids))
		return n, nil
	}
	r.limit = min(2*r.limit, maxRehearsed)
	r.rehearse(ids[:n])
	return n, nil
}

var rehearsals = sync.Pool{New: func() any { return new(btree.Rehearsal) }}

func (r *rehearsedReader) rehearse(ids []int64) {
	schema := mainName
	if r.table.Schema != "main" {
		schema = cString(r.table.Schema)
	}
	mapping := C.biscuit_borrow_mapping(r.conn.db, schema, minRehearsedFile)
	if mapping.bytes == nil {
		r.unmapped = true
		return
	}
	defer C.biscuit_return_mapping(mapping)
	if ids[0] > ids[len(ids)-1] {
		slices.Reverse(ids)
		defer slices.Reverse(ids)
	}
	rehearsal, _ := rehearsals.Get().(*btree.Rehearsal)
	defer rehearsals.Put(rehearsal)
	r.found += rehearsal.Run(unsafe.Slice((*byte)(mapping.bytes), mapping.size), r.table.root, ids)
}

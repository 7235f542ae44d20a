// Package hash is the index method of USING hash: four bytes for each value, however
// long. Two values may share them, so SQLite rechecks the rows.
package hash

import (
	"encoding/binary"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/method/compare"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Method answers = and IN.
var Method = &method.Method{Name: "hash", New: newIndexer}

func newIndexer(d method.Definition) (method.Indexer, error) {
	key, err := compare.NewKey("hash", d.Keys[0])
	return indexer{key}, err
}

// indexer keeps the hashes of one key.
type indexer struct{ compare.Key }

// nullHash is NULL's alone.
const nullHash = 0

// hashOf takes a sort key, which values share if they are equal.
func hashOf(key []byte) uint32 {
	if len(key) == 0 {
		return nullHash
	}
	return max(nullHash+1, uint32(compare.Hash(key)>>32))
}

func entryOf(dst []byte, hash uint32) []byte {
	if hash == nullHash {
		return nil
	}
	return binary.BigEndian.AppendUint32(dst, hash)
}

// Entry is the hash.
func (x indexer) Entry(scratch []byte, values []value.Value) []byte {
	return entryOf(scratch[:0], hashOf(x.SortKey(scratch, values[0])))
}

// NewBuilder implements method.Indexer.
func (indexer) NewBuilder() method.Builder { return &builder{} }

var searcher = &compare.Searcher{Search: newSearch}

// Filter implements method.Filterer.
func (x indexer) Filter(term *sql.Condition, negated bool, in method.Scope) *method.Filter {
	return x.Key.Filter(searcher, term, negated, in)
}

// newSearch relies on each range being one value, as it is for what searcher answers.
func newSearch(test compare.Test, of method.Column, dead *roaring.Bitmap) method.Search {
	t, _ := of.(*table)
	var found [][]uint32
	s := &compare.Listed{Dead: dead}
	for _, keys := range test.KeyRanges() {
		if rows := t.rowsWith(hashOf(keys.From.Key)); len(rows) > 0 {
			found = append(found, rows)
			s.Rows += len(rows)
		}
	}
	s.List = func() *roaring.Bitmap {
		all := roaring.New()
		for _, rows := range found {
			all.AddMany(rows)
		}
		return all
	}
	return s
}

// Package bitmap is the index method of USING bitmap: one Roaring bitmap for
// each distinct value of a column.
package bitmap

import (
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/method/compare"
)

// Method answers equality on few values, and counts groups.
var Method = &method.Method{Name: "bitmap", MarksRows: true, New: newIndexer}

func newIndexer(d method.Definition) (method.Indexer, error) {
	key, err := compare.NewKey("bitmap", d.Keys[0])
	return indexer{key}, err
}

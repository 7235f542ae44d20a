// Package bitmap is the index method of USING bitmap: one Roaring bitmap for
// each distinct value of a column.
package bitmap

import (
	"errors"
	"fmt"

	"github.com/biscuitsql/biscuitsql/internal/method"
)

// Method answers equality on few values, and counts groups.
var Method = &method.Method{Name: "bitmap", MarksRows: true, New: newIndexer}

func newIndexer(d method.Definition) (method.Indexer, error) {
	switch key := d.Keys[0]; key.Collation {
	case "binary", "nocase", "rtrim":
		return indexer{key}, nil
	case "":
		return nil, errors.New("a bitmap index cannot have a key that sets a type or collation")
	default:
		return nil, fmt.Errorf("a bitmap index cannot follow the collation %s", key.Collation)
	}
}

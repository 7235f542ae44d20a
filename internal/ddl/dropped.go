package ddl

import (
	"slices"
	"sync"

	"github.com/biscuitsql/biscuitsql/catalog"
)

// droppedIndex is an index whose table or column the driver has dropped. Nothing of it
// stays in the file, but a migration may be about to put a copy in the table's
// place, and then it comes back.
type droppedIndex struct {
	file, id, table string
	index           *catalog.Index
}

const maxDropped = 64

// Dropped remembers the last such indexes of a pool. The zero value is empty.
type Dropped struct {
	mu      sync.Mutex
	indexes []droppedIndex
}

func (d *Dropped) any() bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	return len(d.indexes) > 0
}

func (d *Dropped) add(index droppedIndex) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.indexes = append(d.indexes[max(0, len(d.indexes)-maxDropped+1):], index)
}

func (d *Dropped) take(file string, match func(droppedIndex) bool) (taken []droppedIndex) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.indexes = slices.DeleteFunc(d.indexes, func(index droppedIndex) bool {
		if index.file != file || !match(index) {
			return false
		}
		taken = append(taken, index)
		return true
	})
	return taken
}

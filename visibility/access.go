package visibility

import (
	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/method"
)

// Column returns a part's column of one of the indexes that were asked for.
func (p Part) Column(column *catalog.Column) method.Column { return p.Columns[column.Number] }

// Locate returns the part and slot in which a key is live, or a part of -1.
func (v *Version) Locate(key heap.Key) (part int, slot uint32) { return v.locate(key) }

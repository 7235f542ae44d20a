package visibility

import (
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// columnList is some of a table's columns.
type columnList []*catalog.Column

func (l columnList) has(id int64) bool {
	return slices.ContainsFunc(l, func(c *catalog.Column) bool { return c.ID == id })
}

func (l columnList) where(test func(*catalog.Column) bool) columnList {
	if !slices.ContainsFunc(l, func(c *catalog.Column) bool { return !test(c) }) {
		return l // The usual case, which a search straight after a commit should not pay for.
	}
	return slices.DeleteFunc(slices.Clone(l), func(c *catalog.Column) bool { return !test(c) })
}

func (l columnList) indexes() (indexes []*catalog.Index) {
	for _, c := range l {
		if !slices.Contains(indexes, c.Index) {
			indexes = append(indexes, c.Index)
		}
	}
	return indexes
}

// name is what a report of progress calls a build of the columns.
func (l columnList) name() string {
	var names []string
	for _, index := range l.indexes() {
		names = append(names, index.Name)
	}
	return strings.Join(names, ", ")
}

func (r *Reader) allColumns() columnList { return r.table.Columns }

func (r *Reader) columnsOf(indexes ...*catalog.Index) columnList {
	return r.allColumns().where(func(c *catalog.Column) bool {
		return slices.ContainsFunc(indexes, func(index *catalog.Index) bool { return index.ID == c.Index.ID })
	})
}

// loadedIn returns the table's columns that v has loaded for all of its rows.
func (r *Reader) loadedIn(v *Version) columnList {
	return r.allColumns().where(v.hasLoaded)
}

// feedOf returns a feed of just the columns. It remembers the last.
func (r *Reader) feedOf(columns columnList) *heap.Feed {
	if slices.Equal(columns, r.allColumns()) {
		return r.table.Feed
	}
	if r.feed == nil || !slices.Equal(columns, r.fed) {
		r.feed, r.fed = r.conn.Feed(r.table.Heap, r.table.ID, catalog.Selection(columns)), columns
	}
	return r.feed
}

// entries turns a row's values into what the columns keep of them.
type entries struct {
	columns columnList
	scratch [][]byte
	row     [][]byte
}

func newEntries(columns columnList) *entries {
	return &entries{columns, make([][]byte, len(columns)), make([][]byte, len(columns))}
}

// of returns entries that are valid until the next call.
func (e *entries) of(values []value.Value) [][]byte {
	const framing, maxScratch = 16, 1024
	for i, column := range e.columns {
		keys := values[:len(column.Keys)]
		values = values[len(keys):]
		if size := len(keys[0].Bytes) + framing; cap(e.scratch[i]) < min(size, maxScratch) {
			e.scratch[i] = make([]byte, 0, min(2*size, maxScratch))
		}
		e.row[i] = column.Indexer.Entry(e.scratch[i], keys)
	}
	return e.row
}

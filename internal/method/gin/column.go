package gin

import (
	"bytes"
	"io"
	"slices"
	"sort"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
	"github.com/biscuitsql/biscuitsql/internal/jsondoc"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// column is one segment's documents. A checkpoint has the first five fields in this
// order. For the rows ["b","a"], NULL and ["a"] they are:
//
//	paths       ""     "[]"
//	pathStarts  0      1         3
//	atoms       array  "a"  "b"
//	rowStarts   0        3  3    5
//	rowTerms    0  2  1     0  1
type column struct {
	paths      arrays.Strings // in order
	pathStarts []uint32       // each path's first term
	atoms      arrays.Strings // each term's kind and text
	rowStarts  []uint32       // each row's place in rowTerms
	rowTerms   []uint32

	postings
	// kinds has a bit for each kind of term that a path has.
	kinds []uint16
}

// Load implements method.Indexer.
func (indexer) Load(data []byte) (method.Column, error) {
	r := arrays.NewReader(data)
	c := &column{paths: arrays.GetStrings(r), pathStarts: arrays.Get[uint32](r), atoms: arrays.GetStrings(r)}
	c.rowStarts, c.rowTerms = arrays.Get[uint32](r), arrays.Get[uint32](r)
	r.Require(len(c.pathStarts) == c.paths.Len()+1 && divides(c.pathStarts, c.atoms.Len()))
	r.Require(divides(c.rowStarts, len(c.rowTerms)) && arrays.Below(c.rowTerms, c.atoms.Len()))
	for term := range c.atoms.Len() {
		atom := c.atoms.At(term)
		r.Require(len(atom) > 0 && jsondoc.Kind(atom[0]) <= opaque)
	}
	if err := r.Close(); err != nil {
		return nil, err
	}
	c.invert()
	return c, nil
}

// divides reports whether starts cut n things into runs.
func divides(starts []uint32, n int) bool {
	return len(starts) > 0 && starts[0] == 0 && int(starts[len(starts)-1]) == n && slices.IsSorted(starts)
}

func (c *column) WriteTo(to io.Writer) (int64, error) {
	w := &arrays.Writer{To: to}
	arrays.PutStrings(w, c.paths)
	arrays.Put(w, c.pathStarts)
	arrays.PutStrings(w, c.atoms)
	arrays.Put(w, c.rowStarts)
	arrays.Put(w, c.rowTerms)
	return w.Written, w.Err
}

func (c *column) Len() int { return len(c.rowStarts) - 1 }

func (c *column) Size() int {
	return c.paths.Size() + arrays.Size(c.pathStarts) + arrays.Size(c.kinds) + c.atoms.Size() +
		arrays.Size(c.rowStarts) + arrays.Size(c.rowTerms) + c.size
}

func (c *column) termsOf(row uint32) []uint32 { return c.rowTerms[c.rowStarts[row]:c.rowStarts[row+1]] }

func (c *column) node(term int) jsondoc.Node { return nodeOf(c.atoms.At(term)) }

func (c *column) value(term int) value.Value {
	node := c.node(term)
	return node.Value()
}

func (c *column) pathOf(term uint32) int {
	return sort.Search(c.paths.Len(), func(path int) bool { return c.pathStarts[path+1] > term })
}

func (c *column) Entry(row uint32) (entry []byte) {
	for _, term := range c.termsOf(row) {
		node := c.node(int(term))
		entry = appendTerm(entry, c.paths.At(c.pathOf(term)), node.Kind, node.Text)
	}
	return entry
}

func (c *column) Check() string {
	for path := range c.paths.Len() {
		if path > 0 && bytes.Compare(c.paths.At(path-1), c.paths.At(path)) >= 0 {
			return "the paths are out of order"
		}
		scalars := c.scalars(path)
		for term := scalars.From; term < scalars.To; term++ {
			if c.node(term).Kind.IsContainer() || term > scalars.From && value.Binary.Compare(c.value(term-1), c.value(term)) > 0 {
				return "the values of a path are out of order"
			}
		}
	}
	return ""
}

// document puts a row's nodes together again, in the room of an earlier one. Each has
// the place that its term has in termsOf.
func (c *column) document(row uint32, room jsondoc.Document) jsondoc.Document {
	type ancestor struct {
		place int
		path  []byte
	}
	d, open := room[:0], make([]ancestor, 0, 8)
	for place, term := range c.termsOf(row) {
		node, path := c.node(int(term)), c.paths.At(c.pathOf(term))
		for len(open) > 0 && !isBelow(path, open[len(open)-1].path) {
			open = open[:len(open)-1]
		}
		node.Key, _ = lastKey(path)
		d, open = append(d, node), append(open, ancestor{place, path})
		for _, a := range open {
			d[a.place].End = len(d)
		}
	}
	return d
}

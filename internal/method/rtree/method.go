// Package rtree is the index method of USING rtree: ranges on two to four keys at once,
// and distances on the globe.
//
// Each key's values get codes from package domain, and the tree is over those codes
// (tree.go). So nothing is rounded, and NULL, text and large integers have their places
// in it like any other value. A term is a shape (box.go, ring.go), which a search holds
// against the tree's nodes from the root down (search.go).
package rtree

import (
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/method/compare"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

const maxKeys = 4

// Method answers comparisons of its keys, and bounds on and order by geo_distance.
var Method = &method.Method{
	Name: "rtree",
	Synonyms: []method.Synonym{
		{Name: "gist"}, {Name: "spgist"}, {Name: "quadtree"}, {Name: "octree"}, {Name: "zorder"}, {Name: "geohash"}, {Name: "s2"},
	},
	MinKeys: 2, MaxKeys: maxKeys,
	New:       newIndexer,
	Functions: functions,
}

type indexer struct{ keys []compare.Key }

func newIndexer(d method.Definition) (method.Indexer, error) {
	var x indexer
	for _, described := range d.Keys {
		key, err := compare.NewKey("rtree", described)
		if err != nil {
			return nil, err
		}
		x.keys = append(x.keys, key)
	}
	return x, nil
}

// Select implements method.Indexer.
func (indexer) Select(expr string) string { return expr }

// Entry has the values one after another.
func (indexer) Entry(scratch []byte, values []value.Value) []byte { return encode(scratch[:0], values) }

func encode(entry []byte, values []value.Value) []byte {
	for _, v := range values {
		entry = value.Append(entry, v)
	}
	if len(entry) == len(values) {
		return nil // Only NULL takes a single byte.
	}
	return entry
}

// Filter implements method.Filterer.
func (x indexer) Filter(term *sql.Condition, negated bool, in method.Scope) *method.Filter {
	if key, isKey := in.Key(term.Subject); isKey {
		return x.boxFilter(key, term, negated, in)
	}
	return ringFilter(term, negated, in)
}

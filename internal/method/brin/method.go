// Package brin is the index method of USING brin: the least and greatest key of each
// range of rows. SQLite rechecks the ranges whose bounds allow a match.
//
// One row that is out of place would stretch its range over all the others. So such
// rows are listed apart, and get bounds of their own (builder.go).
package brin

import (
	"sort"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/method/compare"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Method answers comparisons on a key that follows the order of rowids.
var Method = &method.Method{Name: "brin", Synonyms: []method.Synonym{{Name: "zonemap"}}, New: newIndexer}

func newIndexer(d method.Definition) (method.Indexer, error) {
	key, err := compare.NewKey("brin", d.Keys[0])
	return indexer{key}, err
}

// indexer keeps the bounds of one key.
type indexer struct{ compare.Key }

// maxKey is how much of a sort key a bound keeps. It covers any way to write a time.
const maxKey = 48

// Entry is the start of the sort key.
func (x indexer) Entry(scratch []byte, values []value.Value) []byte {
	key := x.SortKey(scratch, values[0])
	return key[:min(len(key), maxKey)]
}

// NewBuilder implements method.Indexer.
func (indexer) NewBuilder() method.Builder { return &builder{} }

var searcher = &compare.Searcher{Answers: compare.Negations | compare.Inequalities, Search: newSearch}

// Filter implements method.Filterer.
func (x indexer) Filter(term *sql.Condition, negated bool, in method.Scope) *method.Filter {
	return x.Key.Filter(searcher, term, negated, in)
}

func newSearch(test compare.Test, of method.Column, dead *roaring.Bitmap) method.Search {
	c, _ := of.(*column)
	wanted, rows := clipped(test.KeyRanges()), roaring.New()
	from := uint32(0)
	for zone, to := range c.ends {
		if wanted.meet(c.bounds(zone)) {
			rows.AddRange(uint64(from), uint64(to))
		}
		from = to
	}
	c.addStrays(rows, wanted)
	return &compare.Listed{Rows: int(rows.GetCardinality()), List: func() *roaring.Bitmap { return rows }, Dead: dead}
}

func (c *column) addStrays(rows *roaring.Bitmap, wanted ranges) {
	meets, some := make([]bool, c.zones()), false
	for zone := len(c.ends); zone < c.zones(); zone++ {
		meets[zone] = wanted.meet(c.bounds(zone))
		some = some || meets[zone]
	}
	for i := 0; some && i < len(c.strays); i++ {
		if meets[c.strayZones[i]] {
			rows.Add(c.strays[i])
		}
	}
}

// ranges are of entries.
type ranges []compare.KeyRange

// clipped widens the ranges to take in every entry that a longer key in them has.
func clipped(all ranges) ranges {
	for i, r := range all {
		if len(r.From.Key) >= maxKey {
			all[i].From = compare.KeyCut{Key: r.From.Key[:maxKey], Side: compare.Before}
		}
		if len(r.To.Key) >= maxKey {
			all[i].To = compare.KeyCut{Key: r.To.Key[:maxKey], Side: compare.After}
		}
	}
	return all
}

func (all ranges) meet(b bounds) bool {
	return b.hasNull && all.overlap(nil, nil) || b.hasValue() && all.overlap(b.low, b.high)
}

func (all ranges) overlap(low, high []byte) bool {
	i := sort.Search(len(all), func(i int) bool { return all[i].To.Follows(low) })
	return i < len(all) && !all[i].From.Follows(high)
}

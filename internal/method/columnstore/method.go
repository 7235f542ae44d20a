// Package columnstore is the index method of USING columnstore: a compressed copy
// of a column, for ranges, sorted pages and aggregates.
//
// A segment gives each row a code from package domain, so a comparison is a range of
// codes and a sort is a sort of codes. The codes are packed in blocks, each with its
// least and greatest (codes.go). Work goes a block at a time: the bounds settle it,
// or it is unpacked into the first cache for a vector kernel (kernel.go).
package columnstore

import (
	"context"

	"github.com/biscuitsql/biscuitsql/internal/domain"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/method/compare"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Method answers comparisons, ORDER BY with LIMIT, and aggregates.
var Method = &method.Method{Name: "columnstore", New: newIndexer}

func newIndexer(d method.Definition) (method.Indexer, error) {
	key, err := compare.NewKey("columnstore", d.Keys[0])
	return indexer{key}, err
}

// indexer keeps the values of one key.
type indexer struct{ compare.Key }

// Entry is the value as it is stored, so 1 and 1.0 differ.
func (indexer) Entry(scratch []byte, values []value.Value) []byte {
	return encode(scratch[:0], values[0])
}

func encode(dst []byte, v value.Value) []byte {
	if v.Type == value.Null {
		return nil
	}
	return value.Append(dst, v)
}

// NewBuilder implements method.Indexer.
func (x indexer) NewBuilder() method.Builder { return &builder{domain.Builder{Collation: x.Collation}} }

type builder struct{ domain.Builder }

func (b *builder) Build(ctx context.Context) (method.Column, error) {
	d, rows := b.Number()
	return newColumn(b.Collation, d, packCodes(rows)), ctx.Err()
}

var searcher = &compare.Searcher{Answers: compare.Negations | compare.Inequalities | compare.Truths, Exact: true, Search: newSearch}

// Filter implements method.Filterer.
func (x indexer) Filter(term *sql.Condition, negated bool, in method.Scope) *method.Filter {
	return x.Key.Filter(searcher, term, negated, in)
}

// Order implements method.Orderer.
func (x indexer) Order(by sql.Ordering, in method.Scope) *method.Order { return x.Ordering(by, in) }

// Keeps implements method.Valuer. Text that has been through UTF-16 may not come
// back as it was stored.
func (x indexer) Keeps(settings *method.Settings) method.Fidelity {
	switch {
	case !x.KnowsEquality(settings):
		return method.KeepsNothing
	case !settings.UTF8:
		return method.KeepsEquality
	}
	return method.KeepsValues
}

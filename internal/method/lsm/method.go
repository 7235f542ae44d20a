// Package lsm is the index method of USING lsm: each segment is a sorted run.
//
// The engine's log and merges make it a log-structured merge tree. A write adds one
// row to the log however many keys are indexed, where each b-tree would change a page.
package lsm

import (
	"errors"
	"strings"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/method/compare"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

const bloomOption = "bloom_filter"

// Method answers comparisons and ORDER BY with LIMIT.
var Method = &method.Method{
	Name:     "lsm",
	Synonyms: []method.Synonym{{Name: "art"}, {Name: "learned"}},
	Options: []method.Option{{Name: bloomOption, Check: func(text string) error {
		_, err := parseSwitch(text)
		return err
	}}},
	New: newIndexer,
}

func parseSwitch(text string) (on bool, err error) {
	switch strings.ToLower(text) {
	case "true", "on", "yes", "1":
		return true, nil
	case "false", "off", "no", "0":
		return false, nil
	}
	return false, errors.New("it must be true or false")
}

func newIndexer(d method.Definition) (method.Indexer, error) {
	key, err := compare.NewKey("lsm", d.Keys[0])
	hasBloom, _ := parseSwitch(d.Options[bloomOption]) // It is off unless it was given.
	return indexer{key, hasBloom}, err
}

// indexer keeps the sort keys of one key.
type indexer struct {
	compare.Key
	hasBloom bool
}

// Entry implements method.Indexer.
func (x indexer) Entry(scratch []byte, values []value.Value) []byte {
	return x.SortKey(scratch, values[0])
}

// NewBuilder implements method.Indexer.
func (x indexer) NewBuilder() method.Builder { return &builder{hasBloom: x.hasBloom} }

var searcher = &compare.Searcher{Answers: compare.Negations | compare.Inequalities, Exact: true, Search: newSearch}

// Filter implements method.Filterer.
func (x indexer) Filter(term *sql.Condition, negated bool, in method.Scope) *method.Filter {
	return x.Key.Filter(searcher, term, negated, in)
}

// Order implements method.Orderer.
func (x indexer) Order(by sql.Ordering, in method.Scope) *method.Order { return x.Ordering(by, in) }

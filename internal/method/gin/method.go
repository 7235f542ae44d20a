// Package gin is the index method of USING gin: what JSON values contain.
//
// Each node of a document is a term: its path, with no array indexes, and its type
// and value. A column lists the rows of each term, and the terms of each row in the
// document's order. The first list finds rows. The second settles what the first
// cannot, such as a place in an array, and counts elements.
//
// A document that is malformed, unusual or past the limits has the one term "opaque".
// Every search yields its row, for SQLite to judge.
package gin

import (
	"github.com/biscuitsql/biscuitsql/internal/method"
)

// Method answers json_each(), json_tree(), ->>, json_extract(), json_type() and @>.
var Method = &method.Method{
	Name:      "gin",
	Synonyms:  []method.Synonym{{Name: "json_path"}},
	Classes:   []string{"jsonb_ops", "jsonb_path_ops"},
	New:       func(method.Definition) (method.Indexer, error) { return indexer{}, nil },
	Functions: functions,
}

// indexer keeps the documents of one key.
type indexer struct{}

// Select implements method.Indexer.
func (indexer) Select(expr string) string { return expr }

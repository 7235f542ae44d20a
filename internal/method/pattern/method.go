// Package pattern is the index method of USING biscuit: package biscuit, and the
// SQL that it answers.
package pattern

import (
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/sql"
)

var trigramClasses = []string{"gin_trgm_ops", "gist_trgm_ops"}

// Method answers LIKE, ILIKE, GLOB, REGEXP, instr() and searches with typos.
var Method = &method.Method{
	Name: "biscuit",
	Synonyms: []method.Synonym{
		{Name: "suffix_array"}, {Name: "suffix_tree"}, {Name: "fst"},
		{Name: "gin", Classes: trigramClasses}, {Name: "gist", Classes: trigramClasses},
	},
	Classes:   []string{"biscuit_ops", "biscuit_text_ops"},
	New:       func(d method.Definition) (method.Indexer, error) { return indexer{d.Keys[0]}, nil },
	Functions: functions,
	Wants:     wants,
}

func wants(term *sql.Condition) bool {
	name, _, _ := term.Subject.Call()
	_, isMeasure := measureNamed(name)
	return term.Op.ReadsText() || isMeasure && term.Op.IsRange()
}

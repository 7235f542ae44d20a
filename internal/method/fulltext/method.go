// Package fulltext is the index method of USING fulltext: package inverted, and the SQL
// that it answers.
package fulltext

import (
	"context"

	"github.com/biscuitsql/biscuitsql/internal/fulltext/inverted"
	"github.com/biscuitsql/biscuitsql/internal/fulltext/words"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

const languageOption = "language"

// Method answers text_match and text_rank.
var Method = &method.Method{
	Name:     "fulltext",
	Synonyms: []method.Synonym{{Name: "bm25"}},
	Options: []method.Option{{Name: languageOption, Check: func(name string) error {
		_, err := words.Named(name)
		return err
	}}},
	New:       newIndexer,
	Functions: functions,
	Wants:     isMatch,
	Needs:     optionsFor,
}

type indexer struct{ language *words.Language }

func newIndexer(d method.Definition) (method.Indexer, error) {
	name, given := d.Options[languageOption]
	if !given {
		name = words.Simple
	}
	language, err := words.Named(name)
	return indexer{language}, err
}

// Select converts to text, as the functions do.
func (indexer) Select(expr string) string { return "CAST(" + expr + " AS TEXT)" }

// Entry is the text, which the column reads but does not keep.
func (indexer) Entry(_ []byte, values []value.Value) []byte {
	if values[0].Type != value.Null && values[0].Bytes == nil {
		return []byte{}
	}
	return values[0].Bytes
}

// NewBuilder implements method.Indexer.
func (x indexer) NewBuilder() method.Builder { return builder{inverted.NewBuilder(x.language)} }

// Load fails for what another version of the language analyzed, which is then built again.
func (x indexer) Load(data []byte) (method.Column, error) {
	index, err := inverted.Load(data, x.language.Version())
	return column{index}, err
}

// Merge implements method.Merger.
func (indexer) Merge(ctx context.Context, sources []method.Column, rows []method.Origin) (method.Column, error) {
	indexes := make([]*inverted.Index, len(sources))
	for i, source := range sources {
		indexes[i] = indexOf(source)
	}
	index, err := inverted.Merge(ctx, indexes, func(yield func(int, uint32) bool) {
		for _, origin := range rows {
			if !yield(int(origin.Source), origin.Row) {
				return
			}
		}
	})
	return column{index}, err
}

type builder struct{ *inverted.Builder }

func (b builder) Build(ctx context.Context) (method.Column, error) {
	index, err := b.Builder.Build(ctx)
	return column{index}, err
}

// column is a method.Verifier.
type column struct{ *inverted.Index }

func indexOf(c method.Column) *inverted.Index {
	ours, _ := c.(column)
	return ours.Index
}

// Entry is never called on a Verifier.
func (column) Entry(uint32) []byte { return nil }

// RowBytes implements method.Laborious: a scan has to find every word.
func (c column) RowBytes() int {
	const perCall, perWord = 250, 15
	return perCall + int(perWord*c.AverageLength())
}

// Package columns tests a method's columns without a database.
package columns

import (
	"bytes"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// Build returns a column of some rows, each with a value for every key.
func Build(t testing.TB, x method.Indexer, rows ...[]value.Value) method.Column {
	t.Helper()
	b := x.NewBuilder()
	for _, row := range rows {
		b.Add(x.Entry(nil, row))
	}
	column, err := b.Build(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return column
}

// Stored returns what a checkpoint has of a column.
func Stored(t testing.TB, column method.Column) []byte {
	t.Helper()
	var stored bytes.Buffer
	if _, err := column.WriteTo(&stored); err != nil {
		t.Fatal(err)
	}
	return stored.Bytes()
}

// Exercise does to a column that may be damaged all that the engine would.
func Exercise(t *testing.T, x method.Indexer, column method.Column, predicates ...method.Predicate) {
	column.Check()
	merged := x.NewBuilder()
	for row := range uint32(column.Len()) {
		merged.Add(column.Entry(row))
	}
	if _, err := merged.Build(t.Context()); err != nil {
		t.Error(err)
	}
	for _, p := range predicates {
		for _, to := range []int{min(1, column.Len()), column.Len()} {
			search := p.Over(column, nil)
			search.Estimate()
			_, _ = search.Count(t.Context()) // Only a cancelled search fails.
			rows, _ := p.Over(column, nil).Range(t.Context(), 0, to)
			if !rows.IsEmpty() && int(rows.Maximum()) >= to {
				t.Error("a search gives a row past the end")
			}
		}
	}
}

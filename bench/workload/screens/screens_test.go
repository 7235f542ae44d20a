package screens

import (
	"slices"
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
)

func TestWordsHaveTheirFrequencies(t *testing.T) {
	const rows = 30_000
	v := newVocabulary(rows / rowsPerWord)
	bodies := v.column("body", rows, bodyWords)
	rng := corpus.Seeded("test")
	for f, bounds := range map[frequency][2]int{rare: {5, 100}, middling: {rows / 200, rows / 110}, common: {rows / 15, rows}} {
		for n := range 4 {
			searched := v.words[v.search(rng, f, n)]
			found := countIf(bodies, func(body string) bool { return strings.Contains(strings.ToLower(body), searched) })
			if found < bounds[0] || found > bounds[1] {
				t.Errorf("the %s word %q is in %d rows, want %d to %d", f, searched, found, bounds[0], bounds[1])
			}
		}
	}
}

func TestNoStatementIsDrawnTwice(t *testing.T) {
	d := &duel{w: &harness.Bench{Config: harness.Config{Patterns: 8}}, mailbox: newMailbox(300_000)}
	drawnBy := map[string]string{}
	for _, s := range slices.Concat(screenShapes(), plainShapes, awkwardShapes, commitShapes) {
		statements, _ := d.draw(s)
		for _, statement := range statements {
			if other, ok := drawnBy[statement.String()]; ok {
				t.Errorf("%s and %s both run %s", other, s.name, statement)
			}
			drawnBy[statement.String()] = s.name
		}
	}
}

func TestShapesArePickedByName(t *testing.T) {
	if got := (selection{"wrap-trim", "left-join"}).of(screenShapes()); len(got) != 3 {
		t.Errorf("got %d shapes, want left-join, wrap-trim and wrap-trim-lower", len(got))
	}
	err := selection{"or", "nonsense"}.check(screenShapes())
	if err == nil || !strings.Contains(err.Error(), "or-join") {
		t.Errorf("got %v, want an error that lists the names", err)
	}
}

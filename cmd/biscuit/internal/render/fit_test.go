package render

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/highlight"
)

func TestRandomTablesFit(t *testing.T) {
	parts := []string{"a", "word ", "東京", "\n", "\x1b", "é", "e\u0301", "😀", strings.Repeat("long ", 30)}
	patterns := highlight.Find("a LIKE '%word%'", nil)
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 0))
		text := func() (s string) {
			for range r.IntN(6) {
				s += parts[r.IntN(len(parts))]
			}
			return s
		}
		columns, row := []string{"a"}, []any{text()}
		for range r.IntN(15) {
			columns, row = append(columns, text()), append(row, []any{text(), text(), r.Int64(), nil}[r.IntN(4)])
		}
		width := 30 + r.IntN(100)
		got := writeWith(t, Options{Width: width, Patterns: patterns}, columns, row)
		for line := range strings.SplitSeq(got, "\n") {
			if widthOf(line) > width {
				t.Fatalf("seed %d: wider than %d:\n%s", seed, width, got)
			}
		}
	}
}

func TestCutValueShowsItsMatch(t *testing.T) {
	options := Options{Width: 19, Patterns: highlight.Find("s LIKE '%needle%'", nil), Advice: "look closer"}
	hay := strings.Repeat("hay ", 100)
	got := writeWith(t, options, []string{"s"}, []any{hay + "needle " + hay})
	for _, want := range []string{"| …ay " + markStart + "needle" + markEnd + " hay… |", "Some values are cut: look closer.\n"} {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in:\n%s", want, got)
		}
	}
}

func TestValueWrapsAtSpaces(t *testing.T) {
	got := writeWith(t, Options{Width: 24}, []string{"s"}, []any{"Walnut desk lamp with brass arm"})
	if !strings.Contains(got, "| Walnut desk lamp |\n| with brass arm   |\n") {
		t.Errorf("got\n%s", got)
	}
}

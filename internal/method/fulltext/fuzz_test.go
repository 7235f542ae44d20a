package fulltext

import (
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/fulltext/inverted"
	"github.com/biscuitsql/biscuitsql/internal/fulltext/query"
	"github.com/biscuitsql/biscuitsql/internal/fulltext/words"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/testkit/columns"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

var sampleQueries = []string{`lamp`, `"desk lamps" -red or lam*`, `don't c++ e-mail 20.04 "open`, `-lamp`, `東京 Straße`, `or or -"" *`, "\xff\x00"}

func indexerOf(t testing.TB, name string) indexer {
	language, err := words.Named(name)
	if err != nil {
		t.Fatal(err)
	}
	return indexer{language}
}

// Any query is read, and finds a text in the index just when it does without one.
func FuzzQuery(f *testing.F) {
	for i, text := range sampleQueries {
		f.Add(text, "Red desk lamps don't e-mail 東京都 STRASSE "+text, uint8(i))
	}
	f.Fuzz(func(t *testing.T, typed, text string, language uint8) {
		x := indexerOf(t, words.Names()[int(language)%len(words.Names())])
		q, err := query.Parse(typed, x.language)
		if (err != nil) != (len(typed) > query.MaxBytes) {
			t.Fatal(err)
		}
		if err != nil {
			return
		}
		search, matcher := indexOf(columns.Build(t, x, []value.Value{value.String(text)})).Search(q), query.NewMatcher(q)
		rows, err := search.Rows(t.Context(), search.All(), nil)
		if err != nil || rows.IsEmpty() == matcher.Match([]byte(text)) {
			t.Errorf("the index gives %v, %v, and the matcher the opposite", rows, err)
		}
		if bare := matcher.Highlight([]byte(text), query.Marks{}); string(bare) != text {
			t.Errorf("with empty marks the text becomes %q", bare)
		}
		page := strings.NewReplacer("<mark>", "", "</mark>", "").Replace(string(matcher.Snippet([]byte(text), query.HTML())))
		if strings.ContainsAny(page, "<>\"'\x00") {
			t.Errorf("the snippet %q is not safe in a page", page)
		}
	})
}

func FuzzLoad(f *testing.F) {
	x := indexerOf(f, "english")
	for _, n := range []int{0, 3, 200} {
		rows := [][]value.Value{{{}}}
		for i := range n {
			rows = append(rows, []value.Value{value.String(strings.Repeat("red ", i%3) + "desk lamps")})
		}
		f.Add(columns.Stored(f, columns.Build(f, x, rows...)))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if column, err := x.Load(data); err == nil {
			exercise(t, x, column)
		}
	})
}

// exercise does to a column that may be damaged all that the engine would.
func exercise(t *testing.T, x indexer, column method.Column) {
	column.Check()
	var origins []method.Origin
	for row := range uint32(column.Len()) {
		origins = append(origins, method.Origin{Row: row})
	}
	if _, err := x.Merge(t.Context(), []method.Column{column}, origins); err != nil {
		t.Error(err)
	}
	for _, typed := range sampleQueries {
		q, _ := query.Parse(typed, x.language) // None is too long.
		search := indexOf(column).Search(q)
		search.Estimate()
		rows, err := search.Rows(t.Context(), search.All(), nil)
		if err != nil || !rows.IsEmpty() && int(rows.Maximum()) >= column.Len() {
			t.Fatalf("%s gives %v, %v", typed, rows, err)
		}
		scorer, err := inverted.NewScorer(t.Context(), q, []inverted.Part{{Search: search}}, column.Len())
		if err == nil {
			_, err = ranker{inverted.Sum{{Weight: 1, Scorer: scorer}}}.Best(t.Context(), []method.Segment{{Column: column, Rows: rows}}, 2)
		}
		if err != nil {
			t.Error(err)
		}
	}
}

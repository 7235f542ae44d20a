package driver_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/random"
	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// These values are from PostgreSQL 15 with the locale C.UTF-8.
func TestMeasuresGivePostgresValues(t *testing.T) {
	db := twin.Open(t, "")
	for _, c := range []struct {
		a, b                       string
		similarity, wordSimilarity float32
		levenshtein                int
	}{
		{"word", "two words", 0.36363637, 0.8, 5},
		{"recieve", "receive", 0.33333334, 0.375, 2},
		{"a", "A!", 1, 1, 2},
		{"", "", 0, 0, 0},
		{"?", "?", 0, 0, 0},
		{"new york", "York, New", 1, 1, 9},
		{"snake_case", "snake case", 1, 1, 1},
		{"Straße", "STRASSE", 0.36363637, 0.5714286, 6},
		{"Москва", "в моксве", 0.14285715, 0.2857143, 6},
		{"ΟΔΟΣ", "οδος", 0.42857143, 0.6, 4},
		{"İzmir", "izmir", 1, 1, 1},
		{"東京都", "東京", 0.4, 0.5, 1},
		{"हिन्दी", "हिंदी", 0.3, 0.3, 2},
		{"lamp", "clamp lamps and a lamb", 0.29411766, 1, 18},
	} {
		got := c
		err := db.Ours.QueryRow("SELECT similarity(?1, ?2), word_similarity(?1, ?2), levenshtein(?1, ?2)", c.a, c.b).
			Scan(&got.similarity, &got.wordSimilarity, &got.levenshtein)
		if got != c || err != nil {
			t.Errorf("got %v, %v; want %v", got, err, c)
		}
	}
}

func TestMeasuresTakeAnyValue(t *testing.T) {
	db := twin.Open(t, "")
	wantPrinted(t, "NULL", twin.Ask(db.Ours, "SELECT similarity(NULL, 'a'), word_similarity('a', NULL), levenshtein(NULL, NULL)"), "[[<nil> <nil> <nil>]]")
	wantPrinted(t, "types", twin.Ask(db.Ours, "SELECT levenshtein(120, 1.2), levenshtein(x'6162', 'ab'), typeof(similarity('a', 'a'))"), "[[2 0 real]]")
	wantPrinted(t, "swaps", twin.Ask(db.Ours, "SELECT damerau_levenshtein('teh', 'the'), damerau_levenshtein('ca', 'abc')"), "[[1 2]]")
	long := strings.Repeat("é", 10_001)
	wantPrinted(t, "one long text", twin.Ask(db.Ours, "SELECT levenshtein(?1, 'é'), levenshtein('é', ?1), similarity(?1, ?1)", long), "[[10000 10000 1]]")
	if err := twin.Ask(db.Ours, "SELECT levenshtein(?1, ?1)", long).Err; !strings.Contains(fmt.Sprint(err), "both texts are longer than 10000 characters") {
		t.Errorf("two long texts: got %v", err)
	}
}

// typoScore is a call that scores s against ?1, and how to put the nearest first.
type typoScore struct {
	call, nearestFirst string
	limits             []any
}

func randomTypoScore(rng *rand.Rand) typoScore {
	if rng.IntN(2) == 0 {
		call := simPick(rng, "similarity(s, ?1)", "similarity(?1, s)", "word_similarity(?1, s)")
		return typoScore{call, " DESC", []any{0, 0.2, 0.25, 0.3, 0.5, 1, "0.3"}}
	}
	call := simPick(rng, "levenshtein(s, ?1)", "levenshtein(?1, s)", "damerau_levenshtein(s, ?1)")
	return typoScore{call, "", []any{-1, 0, 1, 2, 2.5, 3, 12, "2"}}
}

// sameAsScan holds a statement with INDEXED BY i against the same with NOT INDEXED.
func sameAsScan(db *twin.DB, query string, args ...any) {
	db.T.Helper()
	got := askIndex(db.T, db, query, args...)
	if want := twin.Ask(db.Ours, strings.ReplaceAll(query, "INDEXED BY i", "NOT INDEXED"), args...); want.Err != nil || !got.Equal(want) {
		db.T.Fatalf("%s with %#v\n got %v\nwant %v", query, args, got, want)
	}
}

func TestThresholdsAgreeWithScan(t *testing.T) {
	forms := []string{"%s >= ?2", "%s > ?2", "%s <= ?2", "%s < ?2", "%s = ?2", "?2 <= %s", "NOT %s > ?2", "%s BETWEEN ?2 AND 3", "%s < ?2 OR s LIKE 'a%%'"}
	eachTextTable(t, func(db *twin.DB, rng *rand.Rand, alphabet random.Alphabet) {
		for range *textSearches {
			score := randomTypoScore(rng)
			query := "SELECT id FROM t INDEXED BY i WHERE " + fmt.Sprintf(simPick(rng, forms...), score.call) + " ORDER BY id"
			sameAsScan(db, query, alphabet.Text(rng, 7), simPick(rng, score.limits...))
		}
		wantPrinted(t, "NULL text", twin.Ask(db.Ours, "SELECT id FROM t INDEXED BY i WHERE NOT levenshtein(s, ?) < 2", nil), "[]")
		wantPrinted(t, "NULL limit", twin.Ask(db.Ours, "SELECT id FROM t INDEXED BY i WHERE NOT levenshtein(s, 'a') < ?", nil), "[]")
	})
}

func TestNearestRowsAgreeWithScan(t *testing.T) {
	eachTextTable(t, func(db *twin.DB, rng *rand.Rand, alphabet random.Alphabet) {
		for range *textSearches {
			score := randomTypoScore(rng)
			where := simPick(rng, "", "", "WHERE s LIKE '%a%'", "WHERE id % 7 = 0", "WHERE "+score.call+" > 0.2")
			order := simPick(rng, score.call, "score") + score.nearestFirst + simPick(rng, "", "", " NULLS FIRST", " NULLS LAST") + simPick(rng, "", ", id DESC")
			limit := simPick(rng, "1", "5", "20", "3 OFFSET 10", "1000")
			sameAsScan(db, "SELECT id, "+score.call+" AS score FROM t INDEXED BY i "+where+" ORDER BY "+order+" LIMIT "+limit, alphabet.Text(rng, 7))
		}
	})
}

package typos

import (
	"database/sql"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/biscuitsql/biscuitsql/bench/internal/closing"
	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
	"github.com/biscuitsql/biscuitsql/internal/fuzzy"
	"github.com/biscuitsql/biscuitsql/internal/testkit/random"
)

const (
	agreementGoal = "typos, pairs on which the functions agree with PostgreSQL's, its hash collisions aside"
	fullPairs     = 100_000
	// shownPairs is how many of the pairs that differ are printed.
	shownPairs = 5
)

// scripts each have letters, in both cases where there are two, and marks.
var scripts = []string{
	"abcdeilnorstuABCEST0123_'",
	"aeosnéÉèñÑöÖßẞłŁœ\u0301",
	"aikIıİşŞğſ\u212aǅ",
	"αεοσςΣτνάΆΩω",
	"аеиостнАЕЯяїЇёЁ",
	"中文字大雨人ですカナー々",
	"한국어글말사람",
	"العربيةمَِ١٢",
	"שלוםעבריתָ",
	"हिन्दीकमलां१२",
	"ภาษาไทยนี้่",
	"aé中я😀🎉€½²Ⅷ①",
}

// separators come often, so that a text has several words.
const separators = "   -.,—"

type pair [2]string

// drawPairs gives a text with its misspelling, with a longer text that holds
// that, or with a stranger.
func drawPairs(n int) []pair {
	const longest, edits = 16, 4
	rng := corpus.Seeded("pairs")
	pairs := make([]pair, n)
	for i := range pairs {
		alphabet := random.Alphabet(strings.Split(strings.Repeat(scripts[i%len(scripts)], 2)+separators, ""))
		text, other := alphabet.Text(rng, longest), alphabet.Text(rng, longest)
		misspelt := alphabet.Misspell(rng, text, edits)
		pairs[i] = pair{text, corpus.Choose(rng, []string{misspelt, misspelt, other + misspelt + alphabet.Text(rng, longest), other})}
	}
	return pairs
}

// scores are in PostgreSQL's precision.
type scores struct {
	similarity, wordSimilarity float32
	levenshtein                int
}

const (
	selectScores  = "SELECT similarity(a, b), word_similarity(a, b), levenshtein(a, b) FROM "
	ourPairs      = "(SELECT key AS n, value ->> 0 AS a, value ->> 1 AS b FROM json_each(?)) ORDER BY n"
	postgresPairs = "(SELECT n, v ->> 0 AS a, v ->> 1 AS b FROM json_array_elements($1::text::json) WITH ORDINALITY AS e (v, n)) AS p ORDER BY n"
)

func score(db *sql.DB, from string, pairs []pair) (all []scores, err error) {
	list, err := json.Marshal(pairs)
	if err != nil {
		return nil, err
	}
	rows, err := db.Query(selectScores+from, string(list))
	if err != nil {
		return nil, err
	}
	defer closing.Into(&err, rows)
	for rows.Next() {
		var s scores
		if err := rows.Scan(&s.similarity, &s.wordSimilarity, &s.levenshtein); err != nil {
			return nil, err
		}
		all = append(all, s)
	}
	if err := rows.Err(); err != nil || len(all) == len(pairs) {
		return all, err
	}
	return nil, fmt.Errorf("%d scores for %d pairs", len(all), len(pairs))
}

// agreement is how pairs came out.
type agreement struct {
	// collisions counts the pairs that differ where PostgreSQL takes two trigrams for one.
	collisions  int
	differences []string
}

func compare(postgres *sql.DB, pairs []pair) (a agreement, err error) {
	db, err := sql.Open(engine.OursDriver, ":memory:")
	if err != nil {
		return a, err
	}
	defer closing.Into(&err, db)
	ours, err := score(db, ourPairs, pairs)
	if err != nil {
		return a, err
	}
	theirs, err := score(postgres, postgresPairs, pairs)
	for i := 0; err == nil && i < len(pairs); i++ {
		if ours[i] != theirs[i] {
			err = a.addDifference(postgres, pairs[i], ours[i], theirs[i])
		}
	}
	return a, err
}

// addDifference tells a collision by PostgreSQL's counting fewer trigrams. It
// hashes into three bytes a trigram that is not ASCII.
func (a *agreement) addDifference(postgres *sql.DB, p pair, ours, theirs scores) error {
	both := p[0] + " " + p[1]
	var hashes int
	if err := postgres.QueryRow("SELECT cardinality(show_trgm($1))", both).Scan(&hashes); err != nil {
		return err
	}
	if ours.levenshtein == theirs.levenshtein && hashes == len(fuzzy.NewPhrase([]byte(both)).Trigrams())-1 {
		a.collisions++
	} else {
		a.differences = append(a.differences, fmt.Sprintf("%q: ours %v, PostgreSQL's %v", p, ours, theirs))
	}
	return nil
}

func reportAgreement(w *harness.Bench, r *report.Report) (err error) {
	postgres, err := w.OpenPostgres()
	if err != nil {
		return err
	}
	defer closing.Into(&err, postgres)
	pairs := drawPairs(w.Share(fullPairs))
	a, err := compare(postgres, pairs)
	if err != nil {
		return err
	}
	r.Printf("Of %s random pairs in %d alphabets, %d have a hash collision in PostgreSQL and %d differ otherwise.",
		report.Count(len(pairs)), len(scripts), a.collisions, len(a.differences))
	for _, difference := range a.differences[:min(shownPairs, len(a.differences))] {
		r.Printf("%s", difference)
	}
	r.All(agreementGoal, len(pairs)-a.collisions-len(a.differences), len(pairs)-a.collisions)
	return nil
}

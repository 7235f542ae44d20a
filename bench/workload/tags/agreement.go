package tags

import (
	"database/sql"
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/bench/internal/closing"
	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
	"github.com/biscuitsql/biscuitsql/internal/testkit/random"
)

const (
	agreementGoal = "tags, pairs on which @> agrees with PostgreSQL's"
	fullPairs     = 100_000
)

type pair [2]string

// drawPairs gives a document with a stranger, or with a part of itself that may be changed.
func drawPairs(n int) []pair {
	rng, pairs := corpus.Seeded("documents"), make([]pair, n)
	for i := range pairs {
		whole := random.Awkward.JSON(rng, 3)
		pairs[i] = pair{whole, partOf(rng, json.RawMessage(whole))}
	}
	return pairs
}

func partOf(rng *rand.Rand, document json.RawMessage) string {
	var elements []json.RawMessage
	var members map[string]json.RawMessage
	var items []string
	switch {
	case rng.IntN(6) == 0:
		return random.Awkward.JSON(rng, rng.IntN(2))
	case json.Unmarshal(document, &elements) == nil && len(elements) > 0:
		for range rng.IntN(4) {
			items = append(items, partOf(rng, corpus.Choose(rng, elements)))
		}
		if len(items) == 1 && rng.IntN(2) == 0 {
			return items[0] // An array contains a bare scalar, but only at the top.
		}
		return "[" + strings.Join(items, ",") + "]"
	case json.Unmarshal(document, &members) == nil && len(members) > 0:
		for range rng.IntN(4) {
			key := corpus.Choose(rng, slices.Sorted(maps.Keys(members)))
			items = append(items, fmt.Sprintf("%q:%s", key, partOf(rng, members[key])))
		}
		return "{" + strings.Join(items, ",") + "}"
	}
	return string(document)
}

// Each gives a digit for each pair.
const (
	ourVerdicts      = "SELECT group_concat((value ->> 0) @> (value ->> 1), '' ORDER BY key) FROM json_each(?)"
	postgresVerdicts = "SELECT string_agg(((p ->> 0)::jsonb @> (p ->> 1)::jsonb)::int::text, '' ORDER BY n) " +
		"FROM json_array_elements($1::text::json) WITH ORDINALITY AS e (p, n)"
)

// compare returns the pairs that differ, and how many are true in PostgreSQL.
func compare(postgres *sql.DB, pairs []pair) (differing []pair, contained int, err error) {
	db, err := sql.Open(engine.OursDriver, ":memory:")
	if err != nil {
		return nil, 0, err
	}
	defer closing.Into(&err, db)
	list, _ := json.Marshal(pairs) // Strings cannot fail.
	var ours, theirs string
	if err := db.QueryRow(ourVerdicts, string(list)).Scan(&ours); err != nil {
		return nil, 0, err
	}
	if err := postgres.QueryRow(postgresVerdicts, string(list)).Scan(&theirs); err != nil {
		return nil, 0, err
	}
	if len(ours) != len(pairs) || len(theirs) != len(pairs) {
		return nil, 0, fmt.Errorf("%d and %d verdicts for %d pairs", len(ours), len(theirs), len(pairs))
	}
	for i, p := range pairs {
		if ours[i] != theirs[i] {
			differing = append(differing, p)
		}
	}
	return differing, strings.Count(theirs, "1"), nil
}

func reportAgreement(w *harness.Bench, r *report.Report, postgres *sql.DB) error {
	pairs := drawPairs(w.Share(fullPairs))
	differing, contained, err := compare(postgres, pairs)
	if err != nil {
		return err
	}
	r.Printf("Of %s random pairs of documents, the first contains the second in %s.", report.Count(len(pairs)), report.Count(contained))
	r.All(agreementGoal, len(pairs)-len(differing), len(pairs))
	return nil
}

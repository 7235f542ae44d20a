// Package typos looks for real misspellings in a word list, beside PostgreSQL,
// and holds the functions' values against PostgreSQL's.
package typos

import (
	"fmt"
	"strings"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

// A shape is one way to search. Each statement is "SELECT id, s FROM t" and more.
type shape struct {
	name, ours string
	// postgres is empty where it has no such function, or only a slow scan.
	postgres string
	// required is the speed-up over PostgreSQL, and goal the one to aim for.
	required, goal float64
}

// PostgreSQL's % and <% have the thresholds 0.3 and 0.6, and use the GIN index.
// It has no index for edits, and levenshtein_less_equal is its quickest scan.
var shapes = []shape{
	{"similarity at least 0.3", "WHERE similarity(s, ?1) >= 0.3", "WHERE s % $1", 5, 20},
	{"the best ten of those", "WHERE similarity(s, ?1) >= 0.3 ORDER BY similarity(s, ?1) DESC, id LIMIT 10",
		"WHERE s % $1 ORDER BY similarity(s, $1) DESC, id LIMIT 10", 5, 20},
	{"word_similarity at least 0.6", "WHERE word_similarity(?1, s) >= 0.6", "WHERE $1 <% s", 5, 20},
	{"two edits", "WHERE levenshtein(s, ?1) <= 2", "WHERE levenshtein_less_equal(s, $1, 2) <= 2", 40, 200},
	{name: "two edits or swaps", ours: "WHERE damerau_levenshtein(s, ?1) <= 2"},
	{name: "the ten most similar", ours: "ORDER BY similarity(s, ?1) DESC, id LIMIT 10"},
	{name: "the ten with the fewest edits", ours: "ORDER BY levenshtein(s, ?1), id LIMIT 10"},
}

const (
	selectWords = "SELECT id, s FROM t "
	// wordsPerPattern scales the flag -patterns.
	wordsPerPattern = 2
)

// trial is a shape with its misspellings. No other shape has those, so that none
// finds its lists in the processor's caches.
type trial struct {
	shape
	// warmUp runs before the clock starts, so that no engine is timed on preparing
	// its statement.
	warmUp string
	words  []string
	want   []answer.Answer

	// These are geometric means, and zero for what did not run.
	scanTime, ourTime, postgresTime time.Duration
}

// Run times each shape, and then compares the functions.
func Run(w *harness.Bench, r *report.Report) error {
	t, err := wordTable(w)
	if err != nil {
		return err
	}
	trials, err := drawTrials(w)
	if err != nil {
		return err
	}
	peers, skipped := append([]engine.Peer{engine.Ours}, w.Chosen(engine.Postgres)...), engine.Skips{}
	err = w.WithEngines(peers, t, skipped, func(e *engine.Engine) error { return timeEngine(e, t, trials) })
	if err != nil {
		return err
	}
	r.Printf("%s words, and %d of codespell's misspellings for each search. Times are geometric means of first runs. "+
		"The scan is the driver's own with `NOT INDEXED`, since go-sqlite3 lacks the functions.", report.Count(t.Rows), len(trials[0].words))
	hasPostgres := len(skipped.Ran(peers, r)) > 1
	printTrials(r, trials)
	if !hasPostgres {
		r.Unjudged(agreementGoal, "PostgreSQL did not run")
		return nil
	}
	return reportAgreement(w, r)
}

// Prepare caches the table and PostgreSQL's index.
func Prepare(w *harness.Bench) error {
	t, err := wordTable(w)
	if err != nil {
		return err
	}
	return w.Prepare(t, w.Chosen(engine.Postgres)...)
}

func wordTable(w *harness.Bench) (engine.Table, error) {
	words, err := corpus.EnglishWords()
	return engine.SearchTable("english", corpus.Thin(words, w.Rows)), err
}

func drawTrials(w *harness.Bench) ([]*trial, error) {
	each := 1 + wordsPerPattern*w.Patterns
	words, err := corpus.Misspellings(each * len(shapes))
	if err != nil {
		return nil, err
	}
	trials := make([]*trial, len(shapes))
	for i, s := range shapes {
		own := words[i*each:][:each]
		trials[i] = &trial{shape: s, warmUp: own[0], words: own[1:]}
	}
	return trials, nil
}

func timeEngine(e *engine.Engine, t engine.Table, trials []*trial) error {
	err := engine.Warm(e.DB, t)
	for i := 0; err == nil && i < len(trials); i++ {
		switch tr := trials[i]; {
		case e.Name == engine.OursName:
			err = tr.timeOurs(e)
		case tr.postgres != "":
			tr.postgresTime, err = tr.time(e, selectWords+tr.postgres)
		}
	}
	return err
}

func (tr *trial) timeOurs(e *engine.Engine) (err error) {
	scans := make([]time.Duration, len(tr.words))
	for i, word := range tr.words {
		scans[i], err = clock.Statement(e.DB, answer.Bind(selectWords+"NOT INDEXED "+tr.ours, word), func(got answer.Answer) error {
			tr.want = append(tr.want, got)
			return nil
		})
		if err != nil {
			return err
		}
	}
	tr.scanTime = clock.GeometricMean(scans)
	tr.ourTime, err = tr.time(e, selectWords+tr.ours)
	return err
}

func (tr *trial) time(e *engine.Engine, text string) (time.Duration, error) {
	if _, err := answer.Ask(e.DB, answer.Bind(text, tr.warmUp)); err != nil {
		return 0, fmt.Errorf("%s: %w", text, err)
	}
	times := make([]time.Duration, len(tr.words))
	for i, word := range tr.words {
		took, err := clock.Statement(e.DB, answer.Bind(text, word), func(got answer.Answer) error { return got.Check(tr.want[i]) })
		if err != nil {
			return 0, err
		}
		times[i] = took
	}
	return clock.GeometricMean(times), nil
}

func printTrials(r *report.Report, trials []*trial) {
	var rows [][]string
	for _, tr := range trials {
		postgres, goal := "", "typos, "+tr.name+", speed-up over PostgreSQL"
		switch {
		case tr.postgresTime > 0:
			postgres = report.Against(tr.postgresTime, tr.scanTime)
			speedUp := clock.Ratio(tr.postgresTime, tr.ourTime)
			r.AtLeast(goal, speedUp, tr.required)
			r.AtLeast(strings.Replace(goal, "typos", "typos (a goal)", 1), speedUp, tr.goal)
		case tr.postgres != "":
			r.Unjudged(goal, "PostgreSQL did not run")
		}
		rows = append(rows, []string{tr.name, report.Time(tr.scanTime), report.Against(tr.ourTime, tr.scanTime), postgres})
	}
	r.Headline("typos, "+trials[0].name, trials[0].ourTime, map[string]time.Duration{engine.Postgres.Name: trials[0].postgresTime})
	r.Table([]string{"search", "scan", engine.OursName, engine.Postgres.Name}, rows)
}

package screens

import (
	"database/sql"
	"fmt"
	"slices"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

// commitShapes are timed on a quiet table, and straight after each commit. They
// run last, since the commits stay.
var commitShapes = []shape{
	newShape("commit-count", "SELECT count(*) FROM msg WHERE body LIKE ?", pattern),
	newShape("commit-rows", messages+"body LIKE ?", pattern),
}

// commitTimes are the geometric means of one driver.
type commitTimes struct{ quiet, afterCommit time.Duration }

func (d *duel) reportCommits(r *report.Report, shapes []shape) error {
	var rows [][]string
	for _, s := range shapes {
		key := answer.Key[string]{}
		theirs, err := d.timeAroundCommits(d.baseline, s, key)
		if err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
		ours, err := d.timeAroundCommits(d.ours, s, key)
		if err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
		cost := clock.Ratio(ours.afterCommit, ours.quiet)
		rows = append(rows, []string{s.name, report.Time(theirs.afterCommit),
			report.Time(ours.quiet), report.Time(ours.afterCommit), report.Ratio(cost)})
		r.AtMost(s.name+", a search after each commit over a quiet one", cost, 2)
	}
	if len(rows) > 0 {
		r.Table([]string{"search", engine.BaselineName, "biscuit, quiet", "after each commit", "over quiet"}, rows)
	}
	return nil
}

// timeAroundCommits gives every search a word of its own. Each commit inserts a
// row with the next word, so a stale index would give a wrong answer.
func (d *duel) timeAroundCommits(db *sql.DB, s shape, key answer.Key[string]) (t commitTimes, err error) {
	draws := d.distinctDraws(s, 6*d.w.Patterns)
	var quiet, afterCommit []time.Duration
	for i, drawn := range draws {
		times := &quiet
		if i >= len(draws)/2 {
			times = &afterCommit
			if _, err := db.Exec("INSERT INTO msg (subject, body) VALUES ('New', ?)", word(drawn)); err != nil {
				return t, err
			}
		}
		took, err := timeOnce(db, s, s.statement(drawn), key)
		if err != nil {
			return t, err
		}
		*times = append(*times, took)
	}
	return commitTimes{clock.GeometricMean(quiet), clock.GeometricMean(afterCommit)}, nil
}

// distinctDraws returns up to n draws of rare words, no two of one word.
func (d *duel) distinctDraws(s shape, n int) []draw {
	rng := corpus.Seeded(s.name)
	var draws []draw
	for range n {
		drawn := d.mailbox.draw(rng, rare, 0)
		if !slices.ContainsFunc(draws, func(other draw) bool { return other.term == drawn.term }) {
			draws = append(draws, drawn)
		}
	}
	return draws
}

package screens

import (
	"database/sql"
	"errors"
	"fmt"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

// A quick shape is noisy, so it gets more arguments: up to extraDraws times as
// many, until go-sqlite3 has spent quickBudget on it.
const (
	extraDraws  = 6
	quickBudget = 20 * time.Millisecond
)

// A duel times shapes on both drivers, which have a copy each of one file.
type duel struct {
	w              *harness.Bench
	mailbox        *mailbox
	baseline, ours *sql.DB
	failures       []error // a shape that fails does not stop the others
}

// An outcome holds geometric means over a shape's arguments.
type outcome struct {
	baseline, ours time.Duration
	worst          float64 // our time over go-sqlite3's, for the arguments where that is greatest
	indexed        bool    // the plan for the first arguments names an index
	failed         bool
}

func (o outcome) speedUp() float64 { return clock.Ratio(o.baseline, o.ours) }

func (o outcome) keepsUp() bool { return !o.failed && report.KeepsUp(o.ours, o.baseline) }

func (d *duel) run(s shape) outcome {
	o, err := d.measure(s)
	if err != nil {
		d.failures = append(d.failures, fmt.Errorf("%s: %w", s.name, err))
		d.w.Logf("%s: %v", s.name, err)
		return outcome{baseline: 1, ours: 1, failed: true}
	}
	d.w.Logf("%s, %s word: %s", s.name, s.frequency, report.Against(o.ours, o.baseline))
	return o
}

// measure runs every draw on go-sqlite3, and then every draw on our driver.
func (d *duel) measure(s shape) (o outcome, err error) {
	statements, least := d.draw(s)
	key := answer.Key[string]{}
	var theirs, ours []time.Duration
	var spent time.Duration
	for i, statement := range statements {
		if i >= least && spent > quickBudget {
			break
		}
		took, err := timeOnce(d.baseline, s, statement, key)
		if err != nil {
			return o, err
		}
		theirs = append(theirs, took)
		spent += took
	}
	for i, their := range theirs {
		took, err := timeOnce(d.ours, s, statements[i], key)
		if err != nil {
			return o, err
		}
		ours = append(ours, took)
		o.worst = max(o.worst, clock.Ratio(took, their))
	}
	o.baseline, o.ours = clock.GeometricMean(theirs), clock.GeometricMean(ours)
	o.indexed, err = engine.UsesIndex(d.ours, statements[0])
	return o, err
}

// draw returns statements of a shape that all differ, and how many of them must
// run. They depend on the shape alone, so a partial run sees those of a full one.
func (d *duel) draw(s shape) (statements []answer.Statement, least int) {
	rng := corpus.Seeded(s.name)
	seen := map[string]bool{}
	for n := range extraDraws * d.w.Patterns {
		statement := s.statement(d.mailbox.draw(rng, s.frequency, n))
		if !seen[statement.String()] {
			seen[statement.String()] = true
			statements = append(statements, statement)
		}
	}
	if s.frequency == common {
		// Both drivers are slow on these, and steady.
		return statements, (d.w.Patterns + 1) / 2
	}
	return statements, d.w.Patterns
}

// timeOnce rolls a write back, untimed, so that every statement finds the same rows.
func timeOnce(db *sql.DB, s shape, statement answer.Statement, key answer.Key[string]) (time.Duration, error) {
	check := func(got answer.Answer) error { return key.Check(statement.String(), got) }
	if !s.writes() {
		return clock.Statement(db, statement, check)
	}
	tx, err := db.Begin()
	if err != nil {
		return 0, err
	}
	took, err := clock.Statement(tx, statement, check)
	return took, errors.Join(err, tx.Rollback())
}

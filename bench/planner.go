package main

import (
	"database/sql"
	"errors"
	"fmt"
	"strconv"
	"time"
)

const (
	selectiveSpeedUp = 5
	// An awkward shape may take awkwardFactor times the baseline's time, plus awkwardSlack.
	awkwardFactor = 1.25
	awkwardSlack  = 30 * time.Microsecond
)

// plannerSuite holds each shape of statement against go-sqlite3, on a file with
// the same b-trees and statistics.
func plannerSuite(w *workspace, r *report) (err error) {
	users, err := w.values(usersCorpus, w.rows*3/10)
	if err != nil {
		return err
	}
	patterns, err := infixClass.draw(users, 2*w.patterns)
	if err != nil {
		return err
	}
	t := accountsTable(users)
	baseline, err := openCopy(w, t, unaccentDriver)
	if err != nil {
		return err
	}
	defer closeInto(&err, baseline)
	return w.withEngine(oursPeer, t, func(ours *engine) error {
		if err := errors.Join(execAll(ours.db, accountsIndexes...), awaitReady(ours.db)); err != nil {
			return err
		}
		d := duel{baseline.db, ours.db}
		var selective, awkward [][]shape
		for i := range w.patterns {
			p, q := patterns[2*i], patterns[2*i+1]
			selective = append(selective, selectiveShapes(p, q, users[i]))
			awkward = append(awkward, awkwardShapes(p, i))
		}
		r.printf("%d rows. The baseline's `unaccent` is a Go function.", t.rows)
		return errors.Join(
			d.report(r, selective,
				fmt.Sprintf("selective shapes: an index, and at least %dx the baseline", selectiveSpeedUp), outcome.gains),
			d.report(r, awkward,
				fmt.Sprintf("awkward shapes: within %gx the baseline's time plus %s", awkwardFactor, awkwardSlack), outcome.keepsUp))
	})
}

// A duel times a statement on both drivers by turns, so that a busy moment on
// the machine slows both.
type duel struct{ baseline, ours *sql.DB }

type outcome struct {
	baseline, ours time.Duration
	rows           int
	indexed        bool
}

func (o outcome) gains() bool { return o.indexed && ratio(o.baseline, o.ours) >= selectiveSpeedUp }

func (o outcome) keepsUp() bool {
	return ratio(o.ours-awkwardSlack, o.baseline) <= awkwardFactor
}

// report takes the same list of shapes several times, each with other arguments.
func (d duel) report(r *report, draws [][]shape, goal string, passes func(outcome) bool) error {
	plans := map[bool]string{true: "index", false: "SQLite's"}
	var rows [][]string
	passed := 0
	shapes := draws[0]
	for i, s := range shapes {
		var variants []shape
		for _, draw := range draws {
			variants = append(variants, draw[i])
		}
		o, err := d.run(variants)
		if err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
		if passes(o) {
			passed++
		}
		rows = append(rows, []string{s.name, strconv.Itoa(o.rows), formatTime(o.baseline),
			formatAgainst(o.ours, o.baseline), plans[o.indexed], string(judge(passes(o)))})
	}
	r.table([]string{"shape", "rows", baselineName, oursName, "plan", "verdict"}, rows)
	r.all(goal, passed, len(shapes))
	return nil
}

func (d duel) run(variants []shape) (o outcome, err error) {
	key := answerKey[string]{}
	if o.baseline, err = timeVariants(d.baseline, variants, key); err != nil {
		return o, err
	}
	if o.ours, err = timeVariants(d.ours, variants, key); err != nil {
		return o, err
	}
	o.rows = key[variants[0].String()].Rows
	o.indexed, err = planHas(d.ours, variants[0].statement, usesPatternIndex, usesBitmapIndex)
	return o, err
}

func timeVariants(db *sql.DB, variants []shape, key answerKey[string]) (time.Duration, error) {
	first := firstRuns{}
	var times []time.Duration
	for _, s := range variants {
		took, err := timeShape(first, db, s, func(got answer) error { return key.check(s.String(), got) })
		if err != nil {
			return 0, err
		}
		times = append(times, took)
	}
	return geometricMean(times), nil
}

// timeShape rolls a write back, untimed, so that every statement finds the same rows.
func timeShape(first firstRuns, db *sql.DB, s shape, check func(answer) error) (time.Duration, error) {
	if !s.writes() {
		return first.time(db, s.statement, check)
	}
	tx, err := db.Begin()
	if err != nil {
		return 0, err
	}
	took, err := first.time(tx, s.statement, check)
	return took, errors.Join(err, tx.Rollback())
}

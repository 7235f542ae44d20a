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
	patterns, err := infixClass.draw(users, 2)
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
		r.printf("%d rows. The patterns are `%s` and `%s`. The baseline's `unaccent` is a Go function.", t.rows, patterns[0], patterns[1])
		return errors.Join(
			d.report(r, selectiveShapes(patterns[0], patterns[1], users[len(users)/2]),
				fmt.Sprintf("selective shapes: an index, and at least %dx the baseline", selectiveSpeedUp), outcome.gains),
			d.report(r, awkwardShapes(patterns[0], t.rows),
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

func (d duel) report(r *report, shapes []shape, goal string, passes func(outcome) bool) error {
	plans := map[bool]string{true: "index", false: "SQLite's"}
	var rows [][]string
	passed := 0
	for _, s := range shapes {
		o, err := d.run(s)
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

func (d duel) run(s shape) (o outcome, err error) {
	const (
		minRounds = 5
		maxRounds = 501
		budget    = 100 * time.Millisecond
	)
	key := answerKey[string]{}
	check := func(got answer) error { return key.check(s.name, got) }
	times := map[*sql.DB][]time.Duration{}
	for round, began := 0, time.Now(); round < minRounds || round < maxRounds && time.Since(began) < budget; round++ {
		for _, db := range []*sql.DB{d.baseline, d.ours} {
			took, err := timeShape(db, s, check)
			if err != nil {
				return o, err
			}
			times[db] = append(times[db], took)
		}
	}
	o = outcome{baseline: median(times[d.baseline]), ours: median(times[d.ours]), rows: key[s.name].Rows}
	o.indexed, err = planHas(d.ours, s.statement, usesPatternIndex, usesBitmapIndex)
	return o, err
}

// timeShape rolls a write back, untimed, so that every round finds the same rows.
func timeShape(db *sql.DB, s shape, check func(answer) error) (time.Duration, error) {
	if !s.writes() {
		return timeOnce(db, s.statement, check)
	}
	tx, err := db.Begin()
	if err != nil {
		return 0, err
	}
	took, err := timeOnce(tx, s.statement, check)
	return took, errors.Join(err, tx.Rollback())
}

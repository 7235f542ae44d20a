// Package screens holds the statements of real applications against go-sqlite3:
// search screens that must gain, and awkward statements that must not lose.
package screens

import (
	"cmp"
	"errors"
	"slices"

	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

// Run times the chosen shapes on a mailbox.
func Run(w *harness.Bench, r *report.Report) error {
	chosen := selection(w.Shapes)
	if err := chosen.check(slices.Concat(screenShapes(), plainShapes, awkwardShapes, commitShapes)); err != nil {
		return err
	}
	m := newMailbox(rowsOf(w))
	t := m.table()
	r.Printf("%s rows. Times are geometric means over words. The baseline's `unaccent` is a Go function.", report.Count(m.rows))
	return w.WithEngine(baseline, t, func(theirs *engine.Engine) error {
		return w.WithEngine(engine.Ours, t, func(ours *engine.Engine) error {
			if err := errors.Join(engine.Warm(theirs.DB, t), engine.Warm(ours.DB, t)); err != nil {
				return err
			}
			d := &duel{w: w, mailbox: m, baseline: theirs.DB, ours: ours.DB}
			d.reportScreens(r, chosen)
			d.reportPlain(r, chosen.of(plainShapes))
			d.reportAwkward(r, chosen.of(awkwardShapes))
			err := d.reportCommits(r, chosen.of(commitShapes))
			return errors.Join(append(d.failures, err)...)
		})
	})
}

// Prepare caches the mailbox.
func Prepare(w *harness.Bench) error { return w.Prepare(newMailbox(rowsOf(w)).table()) }

func rowsOf(w *harness.Bench) int { return cmp.Or(w.ScreenRows, w.Rows*3/10) }

func screenShapes() (shapes []shape) {
	for _, k := range kinds {
		shapes = append(shapes, k.shapes...)
	}
	return shapes
}

// Package writes measures what an index adds to the time of an insert.
package writes

import (
	"cmp"
	"database/sql"
	"fmt"
	"slices"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/closing"
	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

// go-sqlite3 and biscuit take turns this often, and the median counts.
const writeRounds = 3

// A writeLoad is a number of prepared inserts, and how they are committed.
type writeLoad struct {
	name           string
	inserts        int
	perTransaction int  // 1 for autocommit
	long           bool // FTS5 would take minutes
}

type writeCost struct {
	inserts time.Duration // until the last commit has returned
	search  time.Duration // from then until a search has answered
}

// A writeRun inserts the values that follow those in the table.
type writeRun struct {
	load    writeLoad
	values  []string
	loaded  int
	pattern string
	key     answer.Key[string]
	costs   map[string][]writeCost
}

// Run times inserts of source lines into a table that already has rows.
func Run(w *harness.Bench, r *report.Report) error {
	values, err := w.Values(corpus.Lines, w.Rows)
	if err != nil {
		return err
	}
	loaded := w.Rows / 10
	r.Printf("Source lines go into a table of %s. The baseline has no index, and triggers keep FTS5 in step.", report.Count(loaded))
	for _, load := range []writeLoad{
		{"autocommit", w.Rows / 200, 1, false},
		{"transactions of 1,000", w.Rows / 20, 1000, false},
		{"a long load in transactions of 1,000", w.Rows - loaded, 1000, true},
	} {
		run := &writeRun{load: load, values: values[:loaded+load.inserts], loaded: loaded,
			key: answer.Key[string]{}, costs: map[string][]writeCost{}}
		if err := run.compare(w, r); err != nil {
			return fmt.Errorf("%s: %w", load.name, err)
		}
	}
	return nil
}

func (run *writeRun) compare(w *harness.Bench, r *report.Report) error {
	// Cut from the new rows, so that an index that missed them gives a wrong answer.
	patterns, err := corpus.Infix.Draw(run.values[run.loaded:], 1)
	if err != nil {
		return err
	}
	run.pattern = patterns[0]
	list := []engine.Peer{engine.Baseline, engine.Ours}
	turns := slices.Repeat(list, writeRounds)
	if !run.load.long {
		list = append(list, w.Chosen(engine.FTS5)...)
		turns = append(turns, w.Chosen(engine.FTS5)...)
	}
	skipped := engine.Skips{}
	if err := w.WithEngines(turns, engine.SearchTable("lines-before-inserts", run.values[:run.loaded]), skipped, run.measure); err != nil {
		return err
	}
	run.print(r, skipped.Ran(list, r))
	return nil
}

func (run *writeRun) measure(e *engine.Engine) (err error) {
	search := e.Search(engine.Query{Operator: engine.Like, Form: engine.Count, Pattern: run.pattern})
	switch e.Name {
	case engine.OursName:
		search = engine.CountIndexed(run.pattern)
	case engine.FTS5.Name:
		if err := engine.ExecAll(e.DB, engine.FTS5Triggers...); err != nil {
			return err
		}
	}
	var cost writeCost
	cost.inserts, err = clock.Work(func() error { return run.insertAll(e.DB) })
	if err != nil {
		return err
	}
	cost.search, err = clock.Statement(e.DB, search, func(got answer.Answer) error { return run.key.Check(run.pattern, got) })
	run.costs[e.Name] = append(run.costs[e.Name], cost)
	return err
}

func (run *writeRun) insertAll(db *sql.DB) (err error) {
	insert, err := db.Prepare("INSERT INTO t VALUES (?, ?, ?, ?)")
	if err != nil {
		return err
	}
	defer closing.Into(&err, insert)
	if run.load.perTransaction == 1 {
		return run.insertRange(insert, run.loaded, len(run.values))
	}
	for from := run.loaded; from < len(run.values) && err == nil; from += run.load.perTransaction {
		to := min(from+run.load.perTransaction, len(run.values))
		err = engine.InTransaction(db, func(tx *sql.Tx) error { return run.insertRange(tx.Stmt(insert), from, to) })
	}
	return err
}

func (run *writeRun) insertRange(insert *sql.Stmt, from, to int) error {
	for i := from; i < to; i++ {
		if _, err := insert.Exec(engine.SearchRow(i, run.values[i])...); err != nil {
			return err
		}
	}
	return nil
}

func (run *writeRun) medianCost(name string) writeCost {
	costs := run.costs[name]
	slices.SortFunc(costs, func(a, b writeCost) int { return cmp.Compare(a.inserts, b.inserts) })
	return costs[len(costs)/2]
}

func (run *writeRun) print(r *report.Report, engines []string) {
	baseline, ours := run.medianCost(engine.BaselineName), run.medianCost(engine.OursName)
	var rows [][]string
	for _, name := range engines {
		cost := run.medianCost(name)
		rows = append(rows, []string{name, report.Time(cost.inserts), report.Time(cost.inserts / time.Duration(run.load.inserts)),
			report.Ratio(clock.Ratio(cost.inserts, baseline.inserts)), report.Time(cost.search)})
	}
	title := fmt.Sprintf("%s inserts, %s", report.Count(run.load.inserts), run.load.name)
	r.Table([]string{title, "time", "each", "over the baseline", "then, until a search answers"}, rows)
	r.AtMost(run.load.name+", insert time over the baseline's", clock.Ratio(ours.inserts, baseline.inserts), 2)
	r.AtMost("goal, "+run.load.name+", insert time over the baseline's", clock.Ratio(ours.inserts, baseline.inserts), 1.3)
	what := run.load.name + ", insert time over FTS5's"
	if slices.Contains(engines, engine.FTS5.Name) {
		r.AtMost(what, clock.Ratio(ours.inserts, run.medianCost(engine.FTS5.Name).inserts), 1)
	} else if !run.load.long {
		r.Unjudged(what, "needs fts5")
	}
}

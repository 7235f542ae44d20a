package main

import (
	"cmp"
	"database/sql"
	"fmt"
	"slices"
	"time"
)

// go-sqlite3 and biscuit take turns this often, and the median counts.
const writeRounds = 5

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
	key     answerKey[string]
	costs   map[string][]writeCost
}

// writesSuite times inserts of source lines into a table that already has rows.
func writesSuite(w *workspace, r *report) error {
	values, err := w.values(linesCorpus, w.rows)
	if err != nil {
		return err
	}
	loaded := w.rows / 10
	r.printf("Source lines go into a table of %d. The baseline has no index, and triggers keep FTS5 in step.", loaded)
	for _, load := range []writeLoad{
		{"autocommit", w.rows / 200, 1, false},
		{"transactions of 1,000", w.rows / 20, 1000, false},
		{"a long load in transactions of 1,000", w.rows - loaded, 1000, true},
	} {
		run := &writeRun{load: load, values: values[:loaded+load.inserts], loaded: loaded,
			key: answerKey[string]{}, costs: map[string][]writeCost{}}
		if err := run.compare(w, r); err != nil {
			return fmt.Errorf("%s: %w", load.name, err)
		}
	}
	return nil
}

func (run *writeRun) compare(w *workspace, r *report) error {
	// Cut from the new rows, so that an index that missed them gives a wrong answer.
	patterns, err := infixClass.draw(run.values[run.loaded:], 1)
	if err != nil {
		return err
	}
	run.pattern = patterns[0]
	list := []peer{baselinePeer, oursPeer}
	turns := slices.Repeat(list, writeRounds)
	if slices.Contains(names(w.peers), fts5Peer.name) && !run.load.long {
		list, turns = append(list, fts5Peer), append(turns, fts5Peer)
	}
	skipped := skips{}
	if err := w.withEngines(turns, searchTable("lines-before-inserts", run.values[:run.loaded]), skipped, run.measure); err != nil {
		return err
	}
	run.print(r, skipped.ran(list, r))
	return nil
}

func (run *writeRun) measure(e *engine) (err error) {
	search := e.search(query{likeOperator, countForm, run.pattern})
	switch e.name {
	case oursName:
		search = countIndexed(run.pattern)
	case fts5Peer.name:
		if err := execAll(e.db, fts5Triggers...); err != nil {
			return err
		}
	}
	var cost writeCost
	if cost.inserts, err = timed(func() error { return run.insertAll(e.db) }); err != nil {
		return err
	}
	cost.search, err = timeOnce(e.db, search, func(got answer) error { return run.key.check(run.pattern, got) })
	run.costs[e.name] = append(run.costs[e.name], cost)
	return err
}

func (run *writeRun) insertAll(db *sql.DB) (err error) {
	insert, err := db.Prepare("INSERT INTO t VALUES (?, ?, ?, ?)")
	if err != nil {
		return err
	}
	defer closeInto(&err, insert)
	if run.load.perTransaction == 1 {
		return run.insertRange(insert, run.loaded, len(run.values))
	}
	for from := run.loaded; from < len(run.values) && err == nil; from += run.load.perTransaction {
		to := min(from+run.load.perTransaction, len(run.values))
		err = inTransaction(db, func(tx *sql.Tx) error { return run.insertRange(tx.Stmt(insert), from, to) })
	}
	return err
}

func (run *writeRun) insertRange(insert *sql.Stmt, from, to int) error {
	for i := from; i < to; i++ {
		if _, err := insert.Exec(searchRow(i, run.values[i])...); err != nil {
			return err
		}
	}
	return nil
}

func (run *writeRun) medianCost(engine string) writeCost {
	costs := run.costs[engine]
	slices.SortFunc(costs, func(a, b writeCost) int { return cmp.Compare(a.inserts, b.inserts) })
	return costs[len(costs)/2]
}

func (run *writeRun) print(r *report, engines []string) {
	baseline, ours := run.medianCost(baselineName), run.medianCost(oursName)
	var rows [][]string
	for _, engine := range engines {
		cost := run.medianCost(engine)
		rows = append(rows, []string{engine, formatTime(cost.inserts), formatTime(cost.inserts / time.Duration(run.load.inserts)),
			formatRatio(ratio(cost.inserts, baseline.inserts)), formatTime(cost.search)})
	}
	title := fmt.Sprintf("%d inserts, %s", run.load.inserts, run.load.name)
	r.table([]string{title, "time", "each", "over the baseline", "then, until a search answers"}, rows)
	r.atMost(run.load.name+", insert time over the baseline's", ratio(ours.inserts, baseline.inserts), 2)
	what := run.load.name + ", insert time over FTS5's"
	if slices.Contains(engines, fts5Peer.name) {
		r.atMost(what, ratio(ours.inserts, run.medianCost(fts5Peer.name).inserts), 1)
	} else if !run.load.long {
		r.unjudged(what, "needs fts5")
	}
}

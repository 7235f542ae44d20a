// Package churn measures the memory of an index after many updates, and under
// many connections.
package churn

import (
	"database/sql"
	"fmt"
	"math"
	"runtime"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
	"github.com/biscuitsql/biscuitsql/bench/internal/child"
	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/closing"
	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

const (
	churnRounds     = 10
	pooledConns     = 8
	updatesAtOnce   = 1000
	reportTolerance = 0.2
	// A second copy of the index would double the heap; the connections' own
	// state must stay far below that.
	poolTolerance = 1.25
)

var footprintTask = child.NewTask("footprint", measureFootprint)

// A plan has a child rewrite every row Rounds times. Round r takes the
// rth stretch of Rows source lines, so old values do not come back.
type plan struct {
	child.Search
	Rows, Rounds int
	Settle       time.Duration // the pause that background clean-up gets
}

// A footprint is what an index occupies, in bytes.
type footprint struct {
	Reported int64 // by biscuit_index_memory_size
	Heap     int64 // the growth of the live Go heap
	File     int64 // the pages in use, the table's among them
}

// Run compares a much-updated index with a fresh one on the same rows.
func Run(w *harness.Bench, r *report.Report) (err error) {
	rows := w.Rows / 10
	values, err := corpus.Lines.Values(rows * (churnRounds + 1))
	if err != nil {
		return err
	}
	last := values[rows*churnRounds:]
	search, err := child.NewSearch(w.Workspace, engine.SearchTable("lines-after-updates", last), last)
	if err != nil {
		return err
	}
	defer closing.Into(&err, search)
	file, err := w.CopyOf(engine.SearchTable("lines-before-updates", values[:rows]))
	if err != nil {
		return err
	}
	defer closing.Into(&err, file)
	fresh := plan{Search: search, Settle: w.Window}
	churned := plan{Search: search, Rows: rows, Rounds: churnRounds, Settle: w.Window}
	churned.Path = string(file)

	r.Printf("%s source lines, each replaced %d times.", report.Count(rows), churnRounds)
	if err := reportChurn(r, fresh, churned); err != nil {
		return err
	}
	return reportPool(r, search)
}

func reportChurn(r *report.Report, freshPlan, churnedPlan plan) error {
	fresh, err := footprintTask.Run(freshPlan)
	if err != nil {
		return err
	}
	churned, err := footprintTask.Run(churnedPlan)
	if err != nil {
		return err
	}
	r.Table([]string{"index", "reported memory", "measured heap", "pages in use"},
		[][]string{fresh.row("fresh"), churned.row("after updates")})
	r.AtMost("heap after updates over a fresh build's", clock.Ratio(churned.Heap, fresh.Heap), 1.5)
	r.AtMost("pages in use after updates over a fresh build's", clock.Ratio(churned.File, fresh.File), 1.5)
	fresh.judgeReport(r, "fresh")
	churned.judgeReport(r, "after updates")
	return nil
}

func (f footprint) row(name string) []string {
	return []string{name, report.Bytes(f.Reported), report.Bytes(f.Heap), report.Bytes(f.File)}
}

func (f footprint) judgeReport(r *report.Report, name string) {
	off := clock.Ratio(f.Reported, f.Heap) - 1
	r.Target(fmt.Sprintf("%s, reported memory within %.0f%% of measured", name, 100*reportTolerance),
		fmt.Sprintf("%+.1f%%", 100*off), math.Abs(off) <= reportTolerance)
}

// measureFootprint builds the index, carries out the plan, and takes its sizes.
func measureFootprint(p plan) (f footprint, err error) {
	values, err := p.values()
	if err != nil {
		return f, err
	}
	before := child.LiveHeap()
	defer runtime.KeepAlive(values) // freeing them would hide part of the index
	db, err := engine.OpenSQLite(engine.OursDriver, p.Path)
	if err != nil {
		return f, err
	}
	defer closing.Into(&err, db)
	if _, err := engine.BuildSearchIndex(db); err != nil {
		return f, err
	}
	if err := p.apply(db, values); err != nil {
		return f, err
	}
	if err := answer.Expect(db, engine.CountIndexed(p.Pattern), p.Want); err != nil {
		return f, err
	}
	time.Sleep(p.Settle)
	f.Heap = child.LiveHeap() - before
	f.Reported, err = engine.ReportedMemory(db)
	if err != nil {
		return f, err
	}
	f.File, err = engine.BytesInUse(db)
	if err != nil {
		return f, err
	}
	return f, engine.CheckIndex(db)
}

func (p plan) values() ([]string, error) {
	if p.Rounds == 0 {
		return nil, nil
	}
	return corpus.Lines.Values(p.Rows * (p.Rounds + 1))
}

// apply searches after every commit. An index that is never asked could skip
// the rounds between the first and the last, and would have nothing to reclaim.
func (p plan) apply(db *sql.DB, values []string) error {
	for round := 1; round <= p.Rounds; round++ {
		stretch := values[round*p.Rows:][:p.Rows]
		for from := 0; from < p.Rows; from += updatesAtOnce {
			batch := stretch[from:min(from+updatesAtOnce, p.Rows)]
			if err := engine.InTransaction(db, func(tx *sql.Tx) error { return updateRows(tx, from+1, batch) }); err != nil {
				return err
			}
			if _, err := answer.Ask(db, engine.CountIndexed(p.Pattern)); err != nil {
				return err
			}
		}
	}
	return nil
}

func updateRows(tx *sql.Tx, firstID int, values []string) (err error) {
	update, err := tx.Prepare("UPDATE t SET s = ? WHERE id = ?")
	if err != nil {
		return err
	}
	defer closing.Into(&err, update)
	for i, value := range values {
		if _, err := update.Exec(value, firstID+i); err != nil {
			return err
		}
	}
	return nil
}

package main

import (
	"database/sql"
	"fmt"
	"math"
	"runtime"
	"time"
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

// A churnPlan has a child rewrite every row Rounds times. Round r takes the
// rth stretch of Rows source lines, so old values do not come back.
type churnPlan struct {
	Rows, Rounds int
	Settle       time.Duration // the pause that background clean-up gets
}

// A footprint is what an index occupies, in bytes.
type footprint struct {
	Reported int64 // by biscuit_index_memory_size
	Heap     int64 // the growth of the live Go heap
	File     int64 // the pages in use, the table's among them
}

// churnSuite compares a much-updated index with a fresh one on the same rows.
func churnSuite(w *workspace, r *report) (err error) {
	rows := w.rows / 10
	values, err := linesCorpus.values(rows * (churnRounds + 1))
	if err != nil {
		return err
	}
	last := values[rows*churnRounds:]
	fresh, err := newOrder(w, searchTable("lines-after-updates", last), last)
	if err != nil {
		return err
	}
	defer closeInto(&err, fresh)
	fresh.Churn = churnPlan{Settle: w.window}
	file, err := w.copyOf(searchTable("lines-before-updates", values[:rows]))
	if err != nil {
		return err
	}
	defer closeInto(&err, file)
	churned := fresh
	churned.Path, churned.Churn = string(file), churnPlan{rows, churnRounds, w.window}

	r.printf("%d source lines, each replaced %d times.", rows, churnRounds)
	if err := reportChurn(r, fresh, churned); err != nil {
		return err
	}
	return reportPool(r, fresh)
}

func reportChurn(r *report, freshOrder, churnedOrder order) error {
	fresh, err := inChild[footprint](freshOrder.to(footprintTask))
	if err != nil {
		return err
	}
	churned, err := inChild[footprint](churnedOrder.to(footprintTask))
	if err != nil {
		return err
	}
	r.table([]string{"index", "reported memory", "measured heap", "pages in use"},
		[][]string{fresh.row("fresh"), churned.row("after updates")})
	r.atMost("heap after updates over a fresh build's", ratio(churned.Heap, fresh.Heap), 1.5)
	r.atMost("pages in use after updates over a fresh build's", ratio(churned.File, fresh.File), 1.5)
	fresh.judgeReport(r, "fresh")
	churned.judgeReport(r, "after updates")
	return nil
}

func (f footprint) row(name string) []string {
	return []string{name, formatBytes(f.Reported), formatBytes(f.Heap), formatBytes(f.File)}
}

func (f footprint) judgeReport(r *report, name string) {
	off := ratio(f.Reported, f.Heap) - 1
	r.target(fmt.Sprintf("%s, reported memory within %.0f%% of measured", name, 100*reportTolerance),
		fmt.Sprintf("%+.1f%%", 100*off), math.Abs(off) <= reportTolerance)
}

// measureFootprint builds the index, carries out the plan, and takes its sizes.
func measureFootprint(o order) (f footprint, err error) {
	values, err := o.Churn.values()
	if err != nil {
		return f, err
	}
	before := liveHeap()
	defer runtime.KeepAlive(values) // freeing them would hide part of the index
	db, err := openSQLite(oursDriver, o.Path)
	if err != nil {
		return f, err
	}
	defer closeInto(&err, db)
	if _, err := buildSearchIndex(db); err != nil {
		return f, err
	}
	if err := o.Churn.apply(db, values, o.Pattern); err != nil {
		return f, err
	}
	if err := expect(db, countIndexed(o.Pattern), o.Want); err != nil {
		return f, err
	}
	time.Sleep(o.Churn.Settle)
	f.Heap = liveHeap() - before
	if f.Reported, err = reportedMemory(db); err != nil {
		return f, err
	}
	if f.File, err = bytesInUse(db); err != nil {
		return f, err
	}
	return f, checkIndex(db)
}

func (p churnPlan) values() ([]string, error) {
	if p.Rounds == 0 {
		return nil, nil
	}
	return linesCorpus.values(p.Rows * (p.Rounds + 1))
}

// apply searches after every commit. An index that is never asked could skip
// the rounds between the first and the last, and would have nothing to reclaim.
func (p churnPlan) apply(db *sql.DB, values []string, pattern string) error {
	for round := 1; round <= p.Rounds; round++ {
		stretch := values[round*p.Rows:][:p.Rows]
		for from := 0; from < p.Rows; from += updatesAtOnce {
			batch := stretch[from:min(from+updatesAtOnce, p.Rows)]
			if err := inTransaction(db, func(tx *sql.Tx) error { return updateRows(tx, from+1, batch) }); err != nil {
				return err
			}
			if _, err := ask(db, countIndexed(pattern)); err != nil {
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
	defer closeInto(&err, update)
	for i, value := range values {
		if _, err := update.Exec(value, firstID+i); err != nil {
			return err
		}
	}
	return nil
}

// A poolHeap is the growth of the heap once one connection has searched, and
// once all have.
type poolHeap struct{ One, All int64 }

func reportPool(r *report, indexed order) error {
	heap, err := inChild[poolHeap](indexed.to(poolTask))
	if err != nil {
		return err
	}
	r.table([]string{"connections", "measured heap"},
		[][]string{{"1", formatBytes(heap.One)}, {fmt.Sprint(pooledConns), formatBytes(heap.All)}})
	r.atMost(fmt.Sprintf("one copy: heap of %d connections over that of one", pooledConns), ratio(heap.All, heap.One), poolTolerance)
	return nil
}

func measurePool(o order) (heap poolHeap, err error) {
	before := liveHeap()
	db, err := openSQLite(oursDriver, o.Path)
	if err != nil {
		return heap, err
	}
	defer closeInto(&err, db)
	if err := expect(db, countIndexed(o.Pattern), o.Want); err != nil {
		return heap, err
	}
	heap.One = liveHeap() - before
	conns, err := hold(db, pooledConns)
	if err != nil {
		return heap, err
	}
	defer closeInto(&err, conns)
	for _, conn := range conns {
		if err := expect(conn, countIndexed(o.Pattern), o.Want); err != nil {
			return heap, err
		}
	}
	heap.All = liveHeap() - before
	return heap, nil
}

// Package scale measures how the time and memory of a build grow with the table.
package scale

import (
	"database/sql"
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

var buildTask = child.NewTask("build", measureBuild)

// A buildCost is what one build took, in a process of its own.
type buildCost struct {
	Time     time.Duration
	Reported int64 // the finished index, by biscuit_index_memory_size
	Heap     int64 // the finished index, as growth of the live Go heap
	Peak     int64 // the most that the process's resident memory grew
}

// Run builds on random ids, where no value repeats, at two sizes.
func Run(w *harness.Bench, r *report.Report) error {
	var costs []buildCost
	var rows [][]string
	for _, n := range sizes(w) {
		c, err := buildInChild(w, n)
		if err != nil {
			return err
		}
		costs = append(costs, c)
		rows = append(rows, []string{report.Count(n), report.Time(c.Time),
			report.Bytes(c.Reported), report.Bytes(c.Heap), report.Bytes(c.Peak), report.Ratio(clock.Ratio(c.Peak, c.Reported))})
	}
	r.Table([]string{"rows of ids", "build", "reported memory", "measured heap", "peak resident growth", "peak over reported"}, rows)
	small, large := costs[0], costs[1]
	r.AtMost("ten times the rows, build time", clock.Ratio(large.Time, small.Time), 12)
	r.AtMost("ten times the rows, memory", clock.Ratio(large.Reported, small.Reported), 12)
	r.AtMost("ten times the rows, peak memory over final size", clock.Ratio(large.Peak, large.Reported), 2)
	return nil
}

// Prepare caches the two tables.
func Prepare(w *harness.Bench) error {
	for _, n := range sizes(w) {
		values, err := corpus.IDs.Values(n)
		if err != nil {
			return err
		}
		if err := w.Prepare(engine.SearchTable(corpus.IDs.Name, values)); err != nil {
			return err
		}
	}
	return nil
}

func sizes(w *harness.Bench) []int { return []int{w.Rows, 10 * w.Rows} }

func buildInChild(w *harness.Bench, rows int) (cost buildCost, err error) {
	values, err := corpus.IDs.Values(rows) // not through w, which would keep them
	if err != nil {
		return cost, err
	}
	s, err := child.NewSearch(w.Workspace, engine.SearchTable(corpus.IDs.Name, values), values)
	if err != nil {
		return cost, err
	}
	defer closing.Into(&err, s)
	return buildTask.Run(s)
}

// measureBuild leaves SQLite its default small cache and no mmap. With the
// other workloads' settings the table's pages would count as the build's memory.
func measureBuild(s child.Search) (cost buildCost, err error) {
	db, err := sql.Open(engine.OursDriver, s.Path)
	if err != nil {
		return cost, err
	}
	defer closing.Into(&err, db)
	heapBefore := child.LiveHeap()
	residentBefore, err := child.ProcessMemory(child.ResidentNow)
	if err != nil {
		return cost, err
	}
	cost.Time, err = engine.BuildSearchIndex(db)
	if err != nil {
		return cost, err
	}
	if err := answer.Expect(db, engine.CountIndexed(s.Pattern), s.Want); err != nil {
		return cost, err
	}
	peak, err := child.ProcessMemory(child.ResidentPeak)
	if err != nil {
		return cost, err
	}
	cost.Peak, cost.Heap = peak-residentBefore, child.LiveHeap()-heapBefore
	cost.Reported, err = engine.ReportedMemory(db)
	return cost, err
}

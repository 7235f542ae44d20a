package main

import (
	"database/sql"
	"strconv"
	"time"
)

// A buildCost is what one build took, in a process of its own.
type buildCost struct {
	Time     time.Duration
	Reported int64 // the finished index, by biscuit_index_memory_size
	Heap     int64 // the finished index, as growth of the live Go heap
	Peak     int64 // the most that the process's resident memory grew
}

// scaleSuite builds on random ids, where no value repeats, at two sizes.
func scaleSuite(w *workspace, r *report) error {
	var costs []buildCost
	var rows [][]string
	for _, n := range []int{w.rows, 10 * w.rows} {
		c, err := buildInChild(w, n)
		if err != nil {
			return err
		}
		costs = append(costs, c)
		rows = append(rows, []string{strconv.Itoa(n), formatTime(c.Time),
			formatBytes(c.Reported), formatBytes(c.Heap), formatBytes(c.Peak), formatRatio(ratio(c.Peak, c.Reported))})
	}
	r.table([]string{"rows of ids", "build", "reported memory", "measured heap", "peak resident growth", "peak over reported"}, rows)
	small, large := costs[0], costs[1]
	r.atMost("ten times the rows, build time", ratio(large.Time, small.Time), 12)
	r.atMost("ten times the rows, memory", ratio(large.Reported, small.Reported), 12)
	r.atMost("ten times the rows, peak memory over final size", ratio(large.Peak, large.Reported), 2)
	return nil
}

func buildInChild(w *workspace, rows int) (cost buildCost, err error) {
	values, err := idsCorpus.values(rows) // not through w, which would keep them
	if err != nil {
		return cost, err
	}
	o, err := newOrder(w, searchTable(idsCorpus.name, values), values)
	if err != nil {
		return cost, err
	}
	defer closeInto(&err, o)
	return inChild[buildCost](o.to(buildTask))
}

// measureBuild leaves SQLite its default small cache and no mmap. With the
// other suites' settings the table's pages would count as the build's memory.
func measureBuild(o order) (cost buildCost, err error) {
	db, err := sql.Open(oursDriver, o.Path)
	if err != nil {
		return cost, err
	}
	defer closeInto(&err, db)
	heapBefore := liveHeap()
	residentBefore, err := processMemory(residentNow)
	if err != nil {
		return cost, err
	}
	if cost.Time, err = buildSearchIndex(db); err != nil {
		return cost, err
	}
	if err := expect(db, countIndexed(o.Pattern), o.Want); err != nil {
		return cost, err
	}
	peak, err := processMemory(residentPeak)
	if err != nil {
		return cost, err
	}
	cost.Peak, cost.Heap = peak-residentBefore, liveHeap()-heapBefore
	cost.Reported, err = reportedMemory(db)
	return cost, err
}

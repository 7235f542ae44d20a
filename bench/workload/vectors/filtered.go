package vectors

import (
	"fmt"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/hnswlib"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

const (
	judgedPerFilter = 200
	timedPerFilter  = 100
)

// filtered is the searches under one filter.
type filtered struct {
	*exam
	ours map[string]point // by method, with no options
	// scan is exact, with hnswlib's kernels, and walk is hnswlib's least effort that
	// reaches the recall or is slower than the scan. Both are handed the passing rows.
	scan, walk point
}

func (f *filtered) runHnswlib(ix *hnswlib.Index, queries *supply) (err error) {
	const timedPerWalk = 30 // A walk to a rare row visits much of the graph.
	if err := ix.Filter(f.passing(f.filter)); err != nil {
		return err
	}
	if f.scan, err = f.measure("", f.throughHnswlib(ix, hnswlib.Exact), queries.take(timedPerFilter)); err != nil {
		return err
	}
	short := *f.exam
	short.judged = short.judged[:min(len(short.judged), judgedPerFilter/2)]
	points, err := short.climb(efLadder,
		func() [][]float32 { return queries.take(timedPerWalk) },
		func(ef int) (searcher, error) { return f.throughHnswlib(ix, ef), nil },
		func(p point) bool { return p.recall >= requiredRecall || p.time > f.scan.time })
	if err == nil {
		f.walk = points[len(points)-1]
	}
	return err
}

// better returns the time of the peer's quicker way to the required recall.
func (f *filtered) better() time.Duration {
	if f.walk.recall >= requiredRecall {
		return min(f.scan.time, f.walk.time)
	}
	return f.scan.time
}

func (p point) String() string {
	if p.time == 0 {
		return ""
	}
	return fmt.Sprintf("%s at %.3f", report.Time(p.time), p.recall)
}

func (c *contest) printFiltered(r *report.Report) {
	var rows [][]string
	reached := 0
	for _, f := range c.filtered {
		ours := f.ours[hnswName]
		rows = append(rows, []string{f.filter.name, ours.String(), f.ours[ivfName].String(), f.scan.String(), f.walk.String()})
		if min(ours.recall, f.ours[ivfName].recall) >= requiredRecall {
			reached++
		}
		goal := fmt.Sprintf("%s, %s, time over the better of hnswlib's walk and scan", c.dataset.name, f.filter.name)
		if c.hnswlib == "" {
			r.Unjudged(goal, "hnswlib did not run")
		} else {
			r.AtMost(goal, clock.Ratio(ours.time, f.better()), 2)
		}
	}
	r.Printf("Time and recall under a filter. Ours includes finding the rows that pass, in a bitmap index.")
	r.Table([]string{"filter", hnswName, ivfName, "exact scan in C++", hnswlibName}, rows)
	r.All(c.dataset.name+", filters under which both methods give every row asked for, at a recall of 0.95", reached, len(c.filtered))
}

package vectors

import (
	"slices"
	"syscall"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/closing"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

var methods = []string{hnswName, ivfName}

// A life is a table whose indexes were created while it was empty.
type life struct {
	w *harness.Bench
	r *report.Report
	*file
	*dataset
	fresh *supply
	table [][]string
}

// RunLife measures recall with no options, as a table is filled and changed.
func RunLife(w *harness.Bench, r *report.Report) (err error) {
	d, err := glove(w, gloveRows*3/2)
	if err != nil {
		return err
	}
	f, err := newFile(w, engine.OursDriver, createTable)
	if err != nil {
		return err
	}
	defer closing.Into(&err, f)
	spare := d.rows[len(d.rows)*2/3:]
	d.rows = slices.Clone(d.rows[:len(d.rows)*2/3])
	l := &life{w: w, r: r, file: f, dataset: d, fresh: d.supply(w)}
	if err := l.fillRowByRow(); err != nil {
		return err
	}
	if err := l.replaceHalf(spare); err != nil {
		return err
	}
	r.Printf("Time and recall on %s rows of %s, with no options. Each stage is measured once the background has come to rest.", report.Count(len(d.rows)), d.name)
	r.Table(append([]string{"stage"}, methods...), l.table)
	return nil
}

func (l *life) fillRowByRow() error {
	err := engine.ExecAll(l.DB, "PRAGMA synchronous = OFF", l.createIndex(hnswName, hnswName), l.createIndex(ivfName, ivfName))
	for row := 0; err == nil && row < len(l.rows); row++ {
		_, err = l.Exec(replaceRow, l.row(row)...)
	}
	if err != nil {
		return err
	}
	if err := l.measure("filled row by row", unfiltered, ten); err != nil {
		return err
	}
	if err := l.measure("the nearest 200", unfiltered, 200); err != nil {
		return err
	}
	return l.measure("a filter of 10% that only SQLite can judge", shareFilter(100), ten)
}

func (l *life) replaceHalf(spare [][]float32) error {
	for i := range len(l.rows) / 2 {
		l.rows[2*i] = spare[i]
		if _, err := l.Exec(replaceRow, l.row(2*i)...); err != nil {
			return err
		}
	}
	return l.measure("half the rows replaced", unfiltered, ten)
}

func (l *life) measure(stage string, f filter, k int) error {
	e, err := newExam(l.w, l.dataset, f, k, judgedPerFilter)
	if err != nil {
		return err
	}
	l.w.Logf("%s: %s", l.name, stage)
	row := []string{stage}
	for _, method := range methods {
		search := through(l.DB, e.statement("INDEXED BY "+method))
		if _, err := search(l.fresh.take(1)); err != nil { // The background may be waiting for a search.
			return err
		}
		awaitRest()
		p, err := e.measure("", search, l.fresh.take(timedPerFilter))
		if err != nil {
			return err
		}
		row = append(row, p.String())
		judgeRecall(l.r, l.name+", "+method+", "+stage, p.recall)
	}
	l.table = append(l.table, row)
	return nil
}

// awaitRest returns once the process is idle. Until then new rows are scanned exactly,
// which would flatter recall.
func awaitRest() {
	const pause = 200 * time.Millisecond
	for {
		before := processorTime()
		time.Sleep(pause)
		if processorTime()-before < pause/200 {
			return
		}
	}
}

func processorTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // It fails only for bad arguments.
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

package ranges

import (
	"database/sql"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

const (
	oneDay = "SELECT count(*), sum(delay) FROM t WHERE date >= ? AND date < ?"
	// One flight in a thousand is put off by a day, and as many more arrive late: they
	// are added at the end, with dates from all over the table.
	disorder = `UPDATE t SET date = date + 86400 WHERE id % 1000 = 0;
		INSERT INTO t SELECT NULL, date, delay, distance, origin, destination FROM t WHERE id % 1000 = 500`
)

// dayRun is one day's flights, as loaded and then in disorder.
type dayRun struct {
	scan, btree, brin [2]time.Duration
	btreeSize         int64
	tableSize         int64
	ours              figures
}

// Brin times the flights of one day.
func Brin(w *harness.Bench, r *report.Report) error {
	all, source, err := flightsOf(w)
	if err != nil {
		return err
	}
	whole, err := runDays(w, all)
	if err != nil {
		return err
	}
	tenth, err := runDays(w, all.tenth())
	if err != nil {
		return err
	}
	r.Printf("`%s`, for one day of %s %s. Then one row in 1,000 gets another date, and as many arrive late.", oneDay, report.Count(len(all)), source)
	row := func(name, size string, times [2]time.Duration) []string {
		return []string{name, size, report.Against(times[0], whole.scan[0]), report.Against(times[1], whole.scan[1])}
	}
	r.Table([]string{"", "size", "as loaded", "after those changes"}, [][]string{
		row("go-sqlite3's scan", size(whole.tableSize), whole.scan),
		row("b-tree", size(whole.btreeSize), whole.btree),
		row("brin", size(whole.ours.size), whole.brin),
	})
	r.Headline("one day, by brin", whole.brin[0], map[string]time.Duration{"b-tree": whole.btree[0]})
	r.AtLeast("brin, speed-up over the scan", clock.Ratio(whole.scan[0], whole.brin[0]), 40)
	atMostShare(r, "brin's size, of the table's", whole.ours.size, whole.tableSize, 1000)
	reportGrowth(r, "brin", tenth.ours, whole.ours)
	return nil
}

func runDays(w *harness.Bench, all flights) (run dayRun, err error) {
	t, keys := all.table(), [2]answer.Key[string]{{}, {}}
	days := newClass("", w.Patterns, oneDay, func(i int) []any { return all.day(2*i, 2*w.Patterns) })
	otherDays := newClass("", w.Patterns, oneDay, func(i int) []any { return all.day(2*i+1, 2*w.Patterns) })
	timeBoth := func(db *sql.DB, catchUp string) (times [2]time.Duration, err error) {
		if err := engine.Warm(db, t); err != nil {
			return times, err
		}
		times[0], err = days.time(db, keys[0])
		if err == nil {
			err = engine.ExecAll(db, disorder, catchUp)
		}
		if err == nil {
			times[1], err = otherDays.time(db, keys[1])
		}
		return times, err
	}
	const nothing = "SELECT 1"
	err = w.WithEngine(engine.Baseline, t, func(e *engine.Engine) (err error) {
		run.scan, err = timeBoth(e.DB, nothing)
		return err
	})
	if err != nil {
		return run, err
	}
	err = w.WithEngine(engine.Baseline, t, func(e *engine.Engine) (err error) {
		run.btreeSize, err = growthBy(e.DB, "CREATE INDEX by_date ON t (date)")
		if err == nil {
			run.btree, err = timeBoth(e.DB, nothing)
		}
		return err
	})
	if err != nil {
		return run, err
	}
	err = w.WithEngine(engine.OursUnindexed, t, func(e *engine.Engine) (err error) {
		run.tableSize, run.ours, err = buildOurs(e, "CREATE INDEX i ON t USING brin (date)")
		if err == nil {
			run.brin, err = timeBoth(e.DB, "SELECT count(*) FROM t INDEXED BY i WHERE date < 0")
		}
		return err
	})
	run.ours.statements = run.brin[0]
	return run, err
}

// growthBy returns the bytes that a statement adds to the file.
func growthBy(db *sql.DB, statement string) (int64, error) {
	before, err := engine.BytesInUse(db)
	if err != nil {
		return 0, err
	}
	if err := engine.ExecAll(db, statement); err != nil {
		return 0, err
	}
	after, err := engine.BytesInUse(db)
	return after - before, err
}

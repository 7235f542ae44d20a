package ranges

import (
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

const columnstoreIndex = "CREATE INDEX i ON t USING columnstore (date, delay, distance, origin, destination)"

// The casts give DuckDB's results SQLite's types, and hide how each rounds a mean.
const meanDelay = "CAST(round(avg(delay) * 1000) AS BIGINT)"

// The targets are for the first judgedClasses of aggregateClasses.
const judgedClasses = 3

func aggregateClasses(draws int) []class {
	over := func(name string, text func(column string) string, columns ...string) class {
		c := class{name: name}
		for _, column := range columns {
			c.statements = append(c.statements, answer.Bind(text(column)))
		}
		return c
	}
	distance := func(i int) []any { return []any{int64(300 + 1500*i/draws)} }
	return []class{
		over("sum", func(c string) string { return "SELECT CAST(sum(" + c + ") AS BIGINT) FROM t" }, "delay", "distance", "date"),
		newClass("filtered mean", draws, "SELECT "+meanDelay+" FROM t WHERE distance > ?", distance),
		over("group by", func(c string) string {
			return "SELECT " + c + ", count(*), " + meanDelay + " FROM t GROUP BY " + c
		}, "origin", "destination"),
		newClass("top routes", 2, "SELECT origin, destination, count(*) AS n, max(delay) FROM t WHERE distance > ? "+
			"GROUP BY origin, destination ORDER BY n DESC, origin, destination LIMIT 20", distance),
		over("count(DISTINCT)", func(c string) string { return "SELECT count(DISTINCT " + c + ") FROM t" }, "origin", "date"),
		newClass("FILTER", 2, "SELECT count(*) FILTER (WHERE delay > 15), min(delay) FILTER (WHERE distance > ?) FROM t", distance),
	}
}

// aggregateRun is every engine's times on one table.
type aggregateRun struct {
	times     map[string][]time.Duration // of each class, by engine
	skipped   engine.Skips
	ours      figures
	tableSize int64
}

// Aggregates times sums, means and groups on flights.
func Aggregates(w *harness.Bench, r *report.Report) error {
	all, source, err := flightsOf(w)
	if err != nil {
		return err
	}
	classes := aggregateClasses(w.Patterns)
	peers := append([]engine.Peer{engine.Baseline, engine.OursUnindexed}, w.Chosen(engine.DuckDB)...)
	whole, err := runAggregates(w, peers, all.table(), classes)
	if err != nil {
		return err
	}
	tenth, err := runAggregates(w, peers[:2], all.tenth().table(), classes)
	if err != nil {
		return err
	}
	r.Printf("%s %s, with a columnstore index on every column. DuckDB has them in memory. Both use every core.", report.Count(len(all)), source)
	whole.print(r, classes, whole.skipped.Ran(peers, r))
	atMostShare(r, "columnstore's size, of the table's", whole.ours.size, whole.tableSize, 2)
	reportGrowth(r, "columnstore", tenth.ours, whole.ours)
	return nil
}

func runAggregates(w *harness.Bench, peers []engine.Peer, t engine.Table, classes []class) (*aggregateRun, error) {
	run, key := &aggregateRun{times: map[string][]time.Duration{}, skipped: engine.Skips{}}, answer.Key[string]{}
	err := w.WithEngines(peers, t, run.skipped, func(e *engine.Engine) (err error) {
		if err := engine.Warm(e.DB, t); err != nil {
			return err
		}
		if e.Name == engine.OursName {
			run.tableSize, run.ours, err = buildOurs(e, columnstoreIndex)
		}
		if err == nil {
			run.times[e.Name], err = timeAll(e.DB, classes, key)
		}
		return err
	})
	run.ours.statements = clock.GeometricMean(run.times[engine.OursName])
	return run, err
}

// buildOurs also returns the size of the file before that.
func buildOurs(e *engine.Engine, index string) (tableSize int64, f figures, err error) {
	tableSize, err = engine.BytesInUse(e.DB)
	if err == nil {
		f.build, err = engine.BuildOurs(e.DB, index)
	}
	if err == nil {
		f.size, err = ourMemory(e.DB)
	}
	return tableSize, f, err
}

func (run *aggregateRun) print(r *report.Report, classes []class, engines []string) {
	baseline, ours, duck := run.times[engine.BaselineName], run.times[engine.OursName], run.times[engine.DuckDB.Name]
	var rows [][]string
	for i, c := range classes {
		row := []string{c.name, report.Time(baseline[i])}
		for _, name := range engines[1:] {
			row = append(row, report.Against(run.times[name][i], baseline[i]))
		}
		rows = append(rows, row)
	}
	r.Table(append([]string{"statement"}, engines...), rows)
	r.HeadlineOf("aggregates", engine.OursName, engines, func(name string) time.Duration { return clock.GeometricMean(run.times[name]) })
	for i, c := range classes[:judgedClasses] {
		r.AtLeast(c.name+", speed-up over go-sqlite3", clock.Ratio(baseline[i], ours[i]), 30)
		if duck == nil {
			r.Unjudged(c.name+", time over DuckDB's: at most 1.5x", "DuckDB did not run")
		} else {
			r.AtMost(c.name+", time over DuckDB's", clock.Ratio(ours[i], duck[i]), 1.5)
		}
	}
}

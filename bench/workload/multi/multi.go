// Package multi times searches of several columns at once, and facet counts.
package multi

import (
	"cmp"
	"slices"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

type cell struct {
	engine, filter string
	form           engine.Form
}

type multiRun struct {
	table   engine.Table
	queries []query
	key     answer.Key[query]
	times   map[cell][]time.Duration // each query's, and under allFilters too
	counts  int                      // our count and facet statements
	indexed int                      // those of them whose plan names an index
}

const allFilters = "geometric mean"

// Run searches a table of events.
func Run(w *harness.Bench, r *report.Report) error {
	run, err := newRun(w)
	if err != nil {
		return err
	}
	skipped := engine.Skips{}
	if err := w.WithEngines(w.Contenders(), run.table, skipped, run.measure); err != nil {
		return err
	}
	run.print(r, skipped.Ran(w.Contenders(), r))
	return nil
}

// Prepare caches the table and the peers' indexes.
func Prepare(w *harness.Bench) error {
	run, err := newRun(w)
	if err != nil {
		return err
	}
	return w.Prepare(run.table, w.Peers...)
}

func newRun(w *harness.Bench) (*multiRun, error) {
	users, err := w.Values(corpus.Users, w.Rows)
	if err != nil {
		return nil, err
	}
	countries, err := w.Values(corpus.Countries, w.Rows)
	if err != nil {
		return nil, err
	}
	run := &multiRun{table: eventsTable(users, countries), key: answer.Key[query]{}, times: map[cell][]time.Duration{}}
	run.queries, err = drawQueries(users, countries, w.FewPatterns())
	return run, err
}

func (run *multiRun) measure(e *engine.Engine) error {
	if err := engine.Warm(e.DB, run.table); err != nil {
		return err
	}
	times := clock.FirstRuns{}
	for _, q := range run.queries {
		s := q.statement(e)
		took, err := times.Time(e.DB, s, func(got answer.Answer) error { return run.key.Check(q, got) })
		if err != nil {
			return err
		}
		for _, c := range []cell{{e.Name, q.filter, q.form}, {e.Name, allFilters, q.form}} {
			run.times[c] = append(run.times[c], took)
		}
		if e.Name == engine.OursName && (q.form == engine.Count || q.form == facetsForm) {
			if err := run.recordPlan(e, s); err != nil {
				return err
			}
		}
	}
	return nil
}

func (run *multiRun) recordPlan(e *engine.Engine, s answer.Statement) error {
	indexed, err := engine.UsesIndex(e.DB, s)
	run.counts++
	if indexed {
		run.indexed++
	}
	return err
}

func (run *multiRun) print(r *report.Report, engines []string) {
	r.Printf("`{name}` is a LIKE on that column. `device` and `kind` have a bitmap index in %s, "+
		"b-trees in fts5 and postgres, and no index in the others.", engine.OursName)
	run.printMeans(r, engines)
	for _, f := range forms {
		var rows [][]string
		for _, filter := range append(slices.Clone(filters), allFilters) {
			if _, ok := run.times[cell{engine.BaselineName, filter, f}]; ok {
				rows = append(rows, run.row(filter, f, engines))
			}
		}
		r.Table(append([]string{f.String()}, engines...), rows)
	}
	r.All("every count and facet count uses an index", run.indexed, run.counts)
}

func (run *multiRun) printMeans(r *report.Report, engines []string) {
	var rows [][]string
	for _, name := range engines {
		row := []string{name}
		for _, f := range forms {
			row = append(row, run.figure(cell{name, allFilters, f}))
		}
		rows = append(rows, row)
	}
	r.Table(append([]string{"all filters"}, harness.Names(forms)...), rows)
}

func (run *multiRun) row(filter string, f engine.Form, engines []string) []string {
	row := []string{cmp.Or(filter, "every row")}
	for _, name := range engines {
		row = append(row, run.figure(cell{name, filter, f}))
	}
	return row
}

func (run *multiRun) figure(c cell) string {
	baseline := cell{engine.BaselineName, c.filter, c.form}
	return report.Against(clock.GeometricMean(run.times[c]), clock.GeometricMean(run.times[baseline]))
}

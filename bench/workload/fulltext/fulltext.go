// Package fulltext ranks the entries of a dictionary, beside FTS5, bleve and Xapian.
package fulltext

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/closing"
	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
	"github.com/biscuitsql/biscuitsql/bench/internal/race"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

const (
	fts5Name   = "fts5"
	bleveName  = "bleve"
	xapianName = "xapian"

	ourTopTen  = "SELECT id FROM t WHERE body @@ ?1 ORDER BY text_rank(body, ?1) DESC, id LIMIT 10"
	fts5TopTen = "SELECT rowid FROM f WHERE f MATCH ? ORDER BY bm25(f), rowid LIMIT 10"
	// runsPerPattern scales the flag -patterns.
	runsPerPattern = 3
)

// contest is every engine on the same texts.
type contest struct {
	*harness.Bench
	texts []string
	heats []*race.Heat // the first is of common words
	costs map[string]cost
}

type cost struct {
	size  int64
	build time.Duration
}

// Run times the top ten for each class of query.
func Run(w *harness.Bench, r *report.Report) error {
	entries, err := corpus.Dictionary()
	if err != nil {
		return err
	}
	c := &contest{Bench: w, costs: map[string]cost{}}
	for _, entry := range corpus.Thin(entries, w.Rows) {
		c.texts = append(c.texts, entry.Text)
	}
	c.heats = drawQueries(c.texts, runsPerPattern*w.Patterns)
	r.Printf("The top ten of %s entries, with no stemming. Ours are FTS5's rows in FTS5's order. bleve and Xapian have no SQL, "+
		"and rank by formulas of their own, so they are only required to find something.", report.Count(len(c.texts)))
	runs := map[string]func() error{fts5Name: c.runFTS5, engine.OursName: c.runOurs, bleveName: c.runBleve, xapianName: c.runXapian}
	var engines []string
	for _, name := range []string{fts5Name, engine.OursName, bleveName, xapianName} {
		w.Logf("full text: %s", name)
		switch err := runs[name](); {
		case errors.Is(err, engine.ErrUnavailable):
			r.Printf("Skipped %s: %v.", name, err)
		case err != nil:
			return err
		default:
			engines = append(engines, name)
		}
	}
	c.report(r, engines)
	return nil
}

func (c *contest) open(driver string) (*engine.Engine, error) {
	return c.Filled(driver, engine.Filling{
		Create: "CREATE TABLE t (id INTEGER PRIMARY KEY, body TEXT)", Insert: "INSERT INTO t VALUES (?, ?)",
		Rows: len(c.texts), Row: func(i int) []any { return []any{i, c.texts[i]} },
	})
}

func (c *contest) timeSQL(name string, e *engine.Engine, text string) (err error) {
	for i := 0; err == nil && i < len(c.heats); i++ {
		err = c.heats[i].Run(name, e.DB, text)
	}
	return err
}

func (c *contest) runOurs() (err error) {
	e, err := c.open(engine.OursDriver)
	if err != nil {
		return err
	}
	defer closing.Into(&err, e)
	build, buildErr := engine.BuildOurs(e.DB, "CREATE INDEX i ON t USING fulltext (body)")
	size, sizeErr := engine.ReportedMemory(e.DB)
	c.costs[engine.OursName] = cost{size, build}
	return cmp.Or(buildErr, sizeErr, engine.ExecAll(e.DB, "SELECT max(body) FROM t"), c.timeSQL(engine.OursName, e, ourTopTen))
}

func (c *contest) runFTS5() (err error) {
	e, err := c.open(engine.BaselineDriver)
	if err != nil {
		return err
	}
	defer closing.Into(&err, e)
	before, beforeErr := engine.BytesInUse(e.DB)
	if err := engine.ExecAll(e.DB, "CREATE VIRTUAL TABLE f USING fts5 (body, content = t, content_rowid = id)"); err != nil {
		return fmt.Errorf("%w without the build tag sqlite_fts5: %w", engine.ErrUnavailable, err)
	}
	build, buildErr := clock.Work(func() error { return engine.ExecAll(e.DB, "INSERT INTO f (f) VALUES ('rebuild')") })
	// Merging its segments is not timed, and gives it its best searches.
	tuneErr := engine.ExecAll(e.DB, "INSERT INTO f (f) VALUES ('optimize')", "PRAGMA wal_checkpoint(TRUNCATE)",
		"SELECT max(block) FROM f_data", "SELECT max(sz) FROM f_docsize")
	after, afterErr := engine.BytesInUse(e.DB)
	c.costs[fts5Name] = cost{after - before, build}
	return cmp.Or(beforeErr, buildErr, tuneErr, afterErr, c.timeSQL(fts5Name, e, fts5TopTen))
}

// timeLibrary takes a search that returns its time and how many rows it found.
func (c *contest) timeLibrary(name string, search func(query string) (time.Duration, int, error)) (err error) {
	for i := 0; err == nil && i < len(c.heats); i++ {
		err = c.heats[i].Time(name, func(_ int, args []any) (time.Duration, error) {
			took, rows, err := search(fmt.Sprint(args[0]))
			if err == nil && rows == 0 {
				err = fmt.Errorf("%s finds nothing", args[0])
			}
			return took, err
		})
	}
	return err
}

func (c *contest) report(r *report.Report, engines []string) {
	race.Print(r, c.heats, engines)
	var rows [][]string
	for _, name := range engines {
		rows = append(rows, append([]string{name}, report.Cost(c.costs[name].size, c.costs[name].build)...))
	}
	r.Table([]string{"", "size", "build"}, rows)
	mean := func(name string) time.Duration { return race.Mean(c.heats, name) }
	r.HeadlineOf("full text, top ten", engine.OursName, engines, mean)
	race.JudgeAhead(r, "full text, never behind FTS5", c.heats, engine.OursName, fts5Name)
	race.JudgeAhead(r, "full text, ahead of bleve in each class", c.heats, engine.OursName, bleveName)
	race.JudgeAhead(r, "full text (a goal), ahead of Xapian in each class", c.heats, engine.OursName, xapianName)
	if engines[0] != fts5Name {
		return
	}
	ours, theirs, speedUp := c.costs[engine.OursName], c.costs[fts5Name], clock.Ratio(mean(fts5Name), mean(engine.OursName))
	r.AtLeast("full text, mean speed-up over FTS5", speedUp, 5)
	r.AtLeast("full text (a goal), mean speed-up over FTS5", speedUp, 15)
	r.AtLeast("full text, common words over FTS5", c.heats[0].Lead(engine.OursName, fts5Name), 20)
	r.AtMost("full text, build time over FTS5's", clock.Ratio(ours.build, theirs.build), 1)
	r.AtMost("full text, size over FTS5's", clock.Ratio(ours.size, theirs.size), 1.5)
}
